/* The commands, through the real libuhd, on two virtual USRPs whose clocks differ by 2 ppm. */
#include <math.h>
#include <stdio.h>

#include "tests/radio/usrp_bench.h"
#include "tests/support/shell.h"

TestSuite(usrp_link, .init = usrp_enter, .fini = shell_leave);

#define RUN "timeout -k 5 200 wirange "

/* With these, the uplink arrives at radio.rx_level, 20 dB above the noise. */
#define SETTINGS                                                                                   \
    " $ROOT/configs/trial.conf --json --set radio.frequency=2.5GHz --set radio.tx_gain=30dB "      \
    "--set radio.rx_gain=30dB --set radio.pace=free --radio uhd:type=virtual,loss=70,noise=-45"

typedef struct {
    const char *device;
    const char *options;
} process_args;

static void run_link(process_args bs, process_args ms)
{
    shell(RUN "bs" SETTINGS ",link=ipc://air,peers=1,journal=bs.journal,%s %s --jobs 1 "
              "--log bs.jsonl >bs.json & " RUN "ms" SETTINGS
              ",link=ipc://air,ppm=2,journal=ms.journal,%s %s --log ms.jsonl >ms.json 2>ms.err && "
              "wait $!",
          bs.device, bs.options, ms.device, ms.options);
    expect_contains(read_file("bs.journal"), "stop\nclose\n");
    expect_contains(read_file("ms.journal"), "stop\nclose\n");
}

static double number_in(const char *path, const char *name)
{
    return json_number(read_file(path), name);
}

static double count_notes(const char *journal, const char *note)
{
    return json_number(shell("echo \"{\\\"n\\\": $(grep -cx %s %s)}\"", note, journal), "n");
}

static const char *expect_all_to_enter(void)
{
    const char *joined = shell("wirange stats --json bs.jsonl ms.jsonl");
    cr_expect_eq(json_number(joined, "ranging.public.entered"), 20);
    cr_expect_eq(json_number(joined, "ranging.emergency.entered"), 5);
    cr_expect_float_eq(number_in("ms.json", "link.clock_error_ppm"), 2, 0.2);
    cr_expect_float_eq(number_in("ms.json", "link.carrier_offset_hz"), -5000, 50);
    return joined;
}

/* Stations at no distance, so that any delay that is heard is the radios'. */
static void calibrate_and_run(const char *device, double delay_samples)
{
    const double found =
        json_number(shell(RUN "calibrate" SETTINGS ",%s", device), "delay_samples");
    cr_expect_float_eq(found, delay_samples, 0.1);
    char options[128];
    snprintf(options, sizeof options, "--set cell.radius=0m --set radio.delay_samples=%g", found);
    run_link((process_args){device, options}, (process_args){device, options});
    const char *joined = expect_all_to_enter();
    cr_expect_eq(json_number(joined, "ranging.public.missed"), 0);
    cr_expect_gt(json_number(joined, "admission.preemptions_per_s"), 0);
    cr_expect_eq(number_in("bs.json", "link.frames"), 400);
    const char *delays = shell(
        "jq -s 'map(select(.event == \"code_heard\" and .power_db > -10) | .delay_samples | fabs)"
        " | sort | {most: .[length * 0.9 | floor]}' bs.jsonl");
    cr_expect_lt(json_number(delays, "most"), 1);
    cr_expect_eq(number_in("bs.json", "radio.faults.late"), 0);
    cr_expect_eq(number_in("bs.json", "radio.faults.tx_clipping"), 0);
}

Test(usrp_link, at_the_native_rate)
{
    calibrate_and_run("delay=120", 120);
    cr_expect_eq(number_in("bs.json", "radio.sample_rate_hz"), 11.2e6);
}

Test(usrp_link, resampled)
{
    calibrate_and_run("delay=46,clock=100e6", 46 * 11.2 / 12.5);
    cr_expect_eq(number_in("bs.json", "radio.sample_rate_hz"), 12.5e6);
}

/* The gain puts a fully loaded symbol at -7 dB, so peaks clip. Against that, the noise is at
 * -20 dB, the DC offset at -5 dB, and the tones at 0, -5 and -10 dB. */
Test(usrp_link, all_enter_with_every_impairment_at_once)
{
    const process_args end = {
        "noise=-27,dc_offset=-12,tone1=1e6:-7,tone2=-25e3:-12,tone3=-3.217e6:-17,"
        "iq_gain_error=0.5,iq_phase_error=3,iq_swap=1,phase_noise=2,converter_bits=10",
        "--set radio.rx_gain=48dB --set radio.rx_level=-7dB --set duration=750ms",
    };
    run_link(end, end);
    expect_all_to_enter();
    cr_expect_gt(number_in("bs.json", "radio.faults.rx_clipping"), 100);
    cr_expect_gt(number_in("ms.json", "radio.faults.rx_clipping"), 100);
}

Test(usrp_link, lates_and_overflows_cost_only_their_frames)
{
    const char *options =
        "--set duration=800ms --set stations.responders.start=0s --set ranging.opportunities=8";
    run_link((process_args){"late_every=17,overflow_every=0.13", options},
             (process_args){"late_every=7,overflow_every=0.11", options});
    expect_all_to_enter();
    const char *logged = shell("jq -s 'map(select(.event == \"radio_fault\")) | group_by(.fault) | "
                               "map({(.[0].fault): map(.count) | add}) | add' bs.jsonl");
    const double lates = count_notes("bs.journal", "late");
    const double overflows = count_notes("ms.journal", "overflow");
    cr_expect(lates >= 7 && overflows >= 5);
    cr_expect_eq(json_number(logged, "late"), lates);
    cr_expect_eq(json_number(logged, "overflow"), count_notes("bs.journal", "overflow"));
    cr_expect_eq(number_in("ms.json", "radio.faults.late"), count_notes("ms.journal", "late"));
    cr_expect_eq(number_in("ms.json", "radio.faults.overflow"), overflows);
    cr_expect_eq(number_in("bs.json", "link.frames"), 160);
    /* A gap of 3 ms can touch two downlinks. */
    cr_expect_geq(number_in("ms.json", "link.frames_lost"), lates);
    cr_expect_leq(number_in("ms.json", "link.frames_lost"), lates + 2 * overflows);
}

Test(usrp_link, pitfall_12_stations_stop_raising_their_power_at_the_headroom)
{
    const char *options =
        "--set duration=550ms --set ranging.opportunities=4 --set stations.crowd.frames=1 "
        "--set stations.crowd.per_frame=1 --set stations.responders.per_frame=0";
    char weak[512];
    snprintf(weak, sizeof weak, "%s --set radio.tx_gain=8dB", options);
    run_link((process_args){"", options}, (process_args){"", weak});
    cr_expect_float_eq(number_in("bs.json", "link.code_power_db"), -22 + 12, 4);
    cr_expect_eq(number_in("ms.json", "radio.faults.tx_clipping"), 0);
    expect_contains(read_file("ms.err"), "told to correct themselves again and again");
}

Test(usrp_link, pitfall_9_a_signal_ends_the_burst_and_drains_the_stream)
{
    static const char *const SIGNALS[] = {"INT", "TERM"};
    for (int i = 0; i < 2; i++) {
        shell(RUN "bs" SETTINGS ",journal=%s --set duration=none & "
                  "until grep -qs burst %s; do kill -0 $! || exit; sleep 0.02; done; "
                  "kill -%s $! && wait $!",
              SIGNALS[i], SIGNALS[i], SIGNALS[i]);
        expect_contains(read_file(SIGNALS[i]), "stop\nclose\n");
    }
}

Test(usrp_link, pitfall_9_a_signal_ends_the_wait_for_a_lock)
{
    const shell_result result =
        shell_try(RUN "bs" SETTINGS ",reference=0,journal=journal --set radio.timeout=1h "
                      "--set radio.clock_source=external & until grep -qs external journal; do "
                      "kill -0 $! || exit; sleep 0.02; done; kill $! && wait $!");
    cr_expect_eq(result.status, 1);
    expect_contains(result.err, "interrupted before the reference");
}

Test(usrp_link, calibration_allows_for_a_long_lead)
{
    const char *found = shell(RUN "calibrate" SETTINGS ",delay=46 --set radio.lead=25ms");
    cr_expect_float_eq(json_number(found, "delay_samples"), 46, 0.1);
}

Test(usrp_link, a_radio_that_dies_leaves_a_whole_log)
{
    const shell_result result = shell_try(
        RUN "bs" SETTINGS ",stall_at=0.1,stalls=9 --set radio.timeout=0.1s --log bs.jsonl");
    cr_expect_eq(result.status, 1);
    expect_contains(result.err, "the USRP sends no samples");
    expect_contains(read_file("bs.jsonl"), "\"fault\":\"timeout\"");
    expect_contains(shell("tail -1 bs.jsonl"), "\"interrupted\":true");
}

Test(usrp_link, nothing_is_sent_without_a_frequency_a_gain_and_time_to_send)
{
    static const char *const CASES[][2] = {
        {"bs" SETTINGS " --set radio.frequency=none", "set radio.frequency."},
        {"ms" SETTINGS " --set radio.tx_gain=none", "set radio.tx_gain."},
        {"calibrate" SETTINGS " --set radio.tx_gain=none", "set radio.tx_gain."},
        {"bs" SETTINGS " --set cell.latency=1", "cell.latency must be at least 2"},
        {"bs" SETTINGS " --set radio.lead=7ms --set cell.latency=2",
         "cell.latency must be at least 3"},
    };
    for (size_t i = 0; i < sizeof CASES / sizeof *CASES; i++) {
        const shell_result result = shell_try(RUN "%s", CASES[i][0]);
        cr_expect_eq(result.status, 2);
        expect_contains(result.err, CASES[i][1]);
    }
}

Test(usrp_link, the_automatic_latency_leaves_a_frame_more_than_the_lead_needs)
{
    static const struct {
        const char *options;
        int frames;
    } CASES[] = {{"", 3}, {"--set radio.lead=7ms", 4}, {"--set ranging.t3=25ms", 2}};
    for (size_t i = 0; i < sizeof CASES / sizeof *CASES; i++) {
        const char *json = shell(RUN "bs" SETTINGS " --set duration=10ms %s", CASES[i].options);
        cr_expect_eq(json_number(json, "link.latency_frames"), CASES[i].frames);
    }
}
