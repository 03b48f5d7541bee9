/* The UHD back end, through the real libuhd. The numbers are those of the pitfalls in the guide. */
#include <math.h>
#include <stdio.h>
#include <string.h>
#include <time.h>

#include "radio/calibration.h"
#include "radio/device.h"
#include "tests/phy/component.h"
#include "tests/radio/signals.h"
#include "tests/radio/usrp_bench.h"
#include "tests/support/shell.h"

TestSuite(usrp, .init = usrp_enter, .fini = shell_leave);

static char arguments[256];
static wr_error error;

/* With these gains and levels, a burst comes back as strong as it left. */
static wr_radio_config config_with(const char *more)
{
    snprintf(arguments, sizeof arguments, "type=virtual,journal=journal,%s", more);
    return (wr_radio_config){
        .address = {&wr_uhd_driver, arguments},
        .sample_rate_hz = RATE_HZ,
        .horizon_samples = 1 << 18,
        .timeout_s = 0.05,
        .usrp = {.frequency_hz = 2.5e9,
                 .tx_gain_db = 30,
                 .rx_gain_db = 30,
                 .lead_s = 500e-6,
                 .padding_s = 20e-6,
                 .backoff_db = 12,
                 .rx_level_db = -12,
                 .module = WR_BUILD_ROOT "/radio/wirange-uhd.so"},
    };
}

static wr_radio *open_usrp(wr_radio_config config)
{
    wr_radio *radio = wr_radio_open(&config, &error);
    cr_assert_not_null(radio, "%s", error.message);
    return radio;
}

static void expect_refusal(wr_radio_config config, wr_status status, const char *message)
{
    cr_assert_null(wr_radio_open(&config, &error));
    cr_expect_eq(error.status, status);
    expect_contains(error.message, message);
}

static int count_notes(const char *start)
{
    char line[64];
    snprintf(line, sizeof line, "\n%s", start);
    int count = 0;
    for (const char *at = read_file("journal"); (at = strstr(at, line)) != NULL; at++) {
        count++;
    }
    return count;
}

static void close_cleanly(wr_radio *radio)
{
    wr_radio_close(radio);
    expect_contains(read_file("journal"), "stop\nclose\n");
    cr_expect_eq(count_notes("misuse"), 0);
    cr_expect_eq(count_notes("set time"), 1);
}

static double echo_error_db(wr_radio *radio, double delay_samples)
{
    const int64_t start = wr_radio_time(radio) + FRAME;
    send_burst(radio, start, 1);
    return burst_error_db(radio, start, delay_samples, 1);
}

static int count_whole_echoes(wr_radio *radio, int bursts)
{
    int whole = 0;
    for (int i = 0; i < bursts; i++) {
        whole += echo_error_db(radio, 0) < -40;
    }
    return whole;
}

Test(usrp, never_opens_without_a_frequency_and_a_gain)
{
    wr_radio_config config = config_with("");
    config.usrp.tx_gain_db = -1;
    expect_refusal(config, WR_BAD_INPUT, "set radio.tx_gain.");
    config.usrp.frequency_hz = -1;
    expect_refusal(config, WR_BAD_INPUT, "set radio.frequency and radio.tx_gain");
    shell("test ! -e journal");
}

Test(usrp, refuses_settings_that_the_device_would_bend)
{
    wr_radio_config config = config_with("");
    config.usrp.frequency_hz = 7e9;
    expect_refusal(config, WR_BAD_INPUT,
                   "radio.frequency: asked for 7000 MHz, and the device gave");
    config = config_with("");
    config.usrp.tx_gain_db = 75;
    expect_refusal(config, WR_BAD_INPUT, "radio.tx_gain: this device has 0 to 60 dB, not 75");
    config = config_with("");
    config.usrp.rx_antenna = "RX1";
    expect_refusal(config, WR_BAD_INPUT, "radio.rx_antenna: this device has RX2, TX/RX, not 'RX1'");
    config = config_with("clock=100e6");
    config.usrp.master_clock_hz = 44.8e6;
    expect_refusal(config, WR_BAD_INPUT, "asked for 44.8 MHz, and the device gave 100 MHz");
}

Test(usrp, pitfall_1_calibration_finds_a_delay_in_noise_and_the_setting_removes_it)
{
    wr_radio_config config = config_with("delay=120,noise=-12");
    config.usrp.delay_samples = 100;
    wr_radio *radio = open_usrp(config);
    wr_calibration found;
    cr_assert(wr_calibrate(radio, &config, &found, &error), "%s", error.message);
    close_cleanly(radio);
    cr_expect_float_eq(found.delay_samples, 20, 0.1);
    cr_expect_float_eq(found.gain_db, 0, 1);
    cr_expect_float_eq(found.snr_db, 0, 1);
}

Test(usrp, calibration_says_why_it_hears_nothing)
{
    static const char *const CASES[][2] = {
        {"loss=200", "heard 0 of its 16 probes; join its transmitter"},
        {"late_every=1", "heard 0 of its 16 probes; they were late"},
    };
    for (size_t i = 0; i < sizeof CASES / sizeof *CASES; i++) {
        const wr_radio_config config = config_with(CASES[i][0]);
        wr_radio *radio = open_usrp(config);
        cr_assert_not(wr_calibrate(radio, &config, &(wr_calibration){0}, &error));
        expect_contains(error.message, CASES[i][1]);
        close_cleanly(radio);
    }
}

Test(usrp, pitfall_2_a_rate_that_the_device_cannot_make_is_resampled)
{
    wr_radio *radio = open_usrp(config_with("clock=184.32e6"));
    cr_expect_float_eq(wr_radio_status_of(radio)->device_rate_hz, 11.52e6, 1e-3);
    cr_expect_eq(count_whole_echoes(radio, 3), 3);
    close_cleanly(radio);
}

Test(usrp, pitfall_2_a_stated_rate_is_never_rounded)
{
    wr_radio_config config = config_with("clock=100e6");
    config.usrp.device_rate_hz = RATE_HZ;
    expect_refusal(config, WR_BAD_INPUT, "asked for 11.2 MS/s, and the device gave 11.1111111");
    expect_contains(error.message, "radio.sample_rate = 12.5MHz");
}

Test(usrp, pitfall_3_a_late_or_an_underflow_costs_one_burst_and_counts_once)
{
    wr_radio *radio = open_usrp(config_with("late_every=4,underflow_every=5"));
    cr_expect_eq(count_whole_echoes(radio, 13), 13 - 3 - 2);
    cr_expect_eq(faults_of(radio, WR_FAULT_LATE), 3);
    cr_expect_eq(faults_of(radio, WR_FAULT_UNDERFLOW), 2);
    close_cleanly(radio);
}

Test(usrp, pitfall_4_time_is_exact_when_a_double_is_not)
{
    /* A double holds such a time only to 1.3 samples. */
    wr_radio *radio = open_usrp(config_with("uptime=1e9,clock=100e6"));
    cr_expect_eq(count_whole_echoes(radio, 5), 5);
    cr_expect_eq(faults_of(radio, WR_FAULT_OVERFLOW), 0);
    close_cleanly(radio);
}

Test(usrp, pitfall_5_a_burst_in_the_past_or_far_ahead_never_reaches_the_device)
{
    wr_radio *radio = open_usrp(config_with(""));
    cr_expect_eq(count_whole_echoes(radio, 1), 1);
    const int64_t now = wr_radio_time(radio);
    send_burst(radio, now - 1, 1);
    /* The host's clock now says that this one is due, and the device's agrees. */
    nanosleep(&(struct timespec){.tv_nsec = 1000000}, NULL);
    send_burst(radio, now + 1000, 1);
    cr_expect_eq(faults_of(radio, WR_FAULT_LATE), 2);
    const wr_sample sample = 1;
    cr_expect_not(wr_radio_transmit(radio, (wr_span){&sample, 1, now + 11200000}, &error));
    expect_contains(error.message, "too far ahead");
    close_cleanly(radio);
    cr_expect_eq(count_notes("burst"), 1);
}

Test(usrp, pitfall_6_a_burst_ends_once_and_never_touches_another)
{
    wr_radio *radio = open_usrp(config_with("short_sends=1"));
    send_burst(radio, FRAME, 1);
    send_burst(radio, FRAME + BURST, 1);
    cr_expect_lt(burst_error_db(radio, FRAME, 0, 1), -40);
    cr_expect_eq(faults_of(radio, WR_FAULT_LATE), 1);
    close_cleanly(radio);
    cr_expect_eq(count_notes("burst"), 1);
}

Test(usrp, pitfall_7_samples_keep_their_times_across_overflows)
{
    wr_radio *radio = open_usrp(config_with("overflow_every=0.02,clock=100e6"));
    const int whole = count_whole_echoes(radio, 20);
    const int overflows = count_notes("overflow");
    cr_expect_geq(overflows, 4);
    cr_expect_geq(whole, 20 - overflows);
    cr_expect_eq(faults_of(radio, WR_FAULT_OVERFLOW), overflows);
    close_cleanly(radio);
}

Test(usrp, pitfall_8_a_stalled_stream_is_restarted)
{
    wr_radio *radio = open_usrp(config_with("stall_at=0.06,stalls=2"));
    cr_expect_eq(count_whole_echoes(radio, 6), 5);
    cr_expect_eq(faults_of(radio, WR_FAULT_TIMEOUT), 2);
    cr_expect_eq(faults_of(radio, WR_FAULT_OVERFLOW), 0);
    close_cleanly(radio);
}

Test(usrp, pitfall_8_a_dead_stream_ends_in_an_error)
{
    wr_radio *radio = open_usrp(config_with("stall_at=0,stalls=100"));
    int reads = 0;
    while (reads < 100 && wr_radio_receive(radio, 0, FRAME, &(wr_span){0}, &error)) {
        reads++;
    }
    expect_contains(error.message, "restarted 3 times");
    close_cleanly(radio);
    cr_expect_eq(count_notes("start"), 4);
}

Test(usrp, pitfall_10_an_external_reference_is_selected_and_must_lock)
{
    wr_radio_config config = config_with("reference=0");
    wr_radio_close(open_usrp(config));
    config.usrp.clock_source = "external";
    expect_refusal(config, WR_FAILED, "the reference of radio.clock_source has not locked");
    config.address = config_with("").address;
    wr_radio_close(open_usrp(config));
    cr_expect_eq(count_notes("clock_source external"), 1);
}

Test(usrp, pitfall_11_the_receiver_is_tuned_again_and_the_oscillator_can_stand_aside)
{
    wr_radio_config config = config_with("dc=0.7");
    config.usrp.lo_offset_hz = 7e6;
    wr_radio *radio = open_usrp(config);
    wr_sample silence[BURST];
    hear(radio, 0, BURST, silence);
    const double level_db = wr_radio_level_db(&(wr_radio_status){0}, wr_radio_status_of(radio));
    cr_expect_float_eq(level_db, -70, 0.5);
    close_cleanly(radio);
    cr_expect_eq(count_notes("rx rf 2507000000"), 2);
    cr_expect_eq(count_notes("tx rf 2507000000"), count_notes("tx rf"));
    cr_expect_eq(count_notes("rx bandwidth 25200000"), 2);
}

Test(usrp, the_virtual_receiver_has_the_impairments_that_its_arguments_name)
{
    wr_radio_config config =
        config_with("dc_offset=-20,tone2=1e6:-10,iq_gain_error=1,iq_phase_error=5,iq_swap=1,"
                    "phase_noise=20,phase_noise_bandwidth=1e6,converter_bits=8");
    config.usrp.rx_level_db = 0;
    wr_radio *radio = open_usrp(config);
    static wr_sample heard[FRAME];
    hear(radio, 0, FRAME, heard);
    close_cleanly(radio);
    /* Phase noise leaves exp(-variance) of a tone's power, and this imbalance 22.8 dB less in its
     * image. */
    const double tone_db = -10 + 10 * log10(exp(-pow(20 * M_PI / 180, 2)));
    cr_expect_float_eq(component_db(heard, FRAME, 0), -20, 0.1);
    cr_expect_float_eq(component_db(heard, FRAME, -1e6), tone_db, 0.1);
    cr_expect_float_eq(component_db(heard, FRAME, 1e6), tone_db - 22.8, 0.3);
    cr_expect_eq(fabs(fmod(128 * crealf(heard[0]), 1)), 0.5);
    expect_refusal(config_with("tone1=1e6"), WR_FAILED, "tone1: expected HZ:DB");
}

Test(usrp, pitfall_11_a_saturated_receiver_is_counted)
{
    wr_radio *radio = open_usrp(config_with("loss=40"));
    cr_expect_eq(count_whole_echoes(radio, 1), 0);
    cr_expect_gt(faults_of(radio, WR_FAULT_RX_CLIPPING), 100);
    close_cleanly(radio);
}

Test(usrp, pitfall_12_a_burst_beyond_full_scale_is_turned_down_whole)
{
    wr_radio_config config = config_with("");
    config.usrp.rx_gain_db = 24;
    config.usrp.rx_level_db = -6;
    wr_radio *radio = open_usrp(config);
    send_burst(radio, FRAME, 8);
    cr_expect_lt(burst_error_db(radio, FRAME, 0, 1), -40);
    cr_expect_gt(faults_of(radio, WR_FAULT_TX_CLIPPING), 100);
    close_cleanly(radio);
    expect_contains(read_file("journal"), "clipped 0\n");
}

Test(usrp, pitfall_13_a_sensor_that_is_missing_is_not_read)
{
    wr_radio_config config = config_with("sensors=0");
    config.usrp.clock_source = "external";
    wr_radio *radio = open_usrp(config);
    expect_contains(wr_radio_status_of(radio)->description, "external reference unchecked");
    cr_expect_eq(count_whole_echoes(radio, 1), 1);
    close_cleanly(radio);
}
