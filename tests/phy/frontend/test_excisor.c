/* The excisor, against the signal as it was before the interference was added. */
#include <criterion/criterion.h>

#include "bench/phy/crowd.h"
#include "phy/channel/noise.h"
#include "phy/frontend/envelope_fit.h"
#include "phy/frontend/excisor.h"
#include "phy/ofdm/complex_math.h"
#include "util/rng.h"

enum { COUNT = 18 * WR_SYMBOL_SAMPLES + 672 };
static const double RATE_HZ = 11.2e6;

static wr_findings findings;
static wr_excisor *excisor;
static wr_sample wanted[COUNT];
static wr_sample received[COUNT];

static void set_up(void)
{
    excisor = wr_excisor_create(RATE_HZ, &findings, &(wr_error){0});
}

static void tear_down(void)
{
    wr_excisor_destroy(excisor);
}

TestSuite(excisor, .init = set_up, .fini = tear_down);

static void receive_codes(uint32_t senders, double snr_db, uint32_t frame)
{
    crowd_config config = crowd_defaults(WR_CHANNEL_AWGN, senders);
    config.channel.snr_db = snr_db;
    crowd *stations = crowd_create(&config);
    memcpy(wanted, crowd_mix(stations, frame), sizeof wanted);
    memcpy(received, wanted, sizeof wanted);
    crowd_destroy(stations);
}

/* Frequency modulated by a sine of 1 kHz. */
static void add_tone(double frequency_hz, double level_db, double deviation_hz)
{
    const double amplitude = pow(10, level_db / 20);
    for (uint32_t n = 0; n < COUNT; n++) {
        const double time_s = n / RATE_HZ;
        const double radians =
            2 * M_PI * frequency_hz * time_s + deviation_hz / 1e3 * sin(2e3 * M_PI * time_s);
        received[n] += (wr_sample)(amplitude * cexp(I * radians));
    }
}

static double error_db(const wr_sample *cleaned, uint32_t first, uint32_t end)
{
    double energy = 0;
    for (uint32_t n = first; n < end; n++) {
        energy += wr_power(cleaned[n] - wanted[n]);
    }
    return 10 * log10(energy / (end - first));
}

static double cleaned_error_db(void)
{
    return error_db(wr_excisor_clean(excisor, received, COUNT), 0, COUNT);
}

Test(excisor, noise_and_codes_pass_untouched_however_strong)
{
    static const uint32_t SENDERS[] = {0, 1, 3, 30};
    for (uint32_t frame = 0; frame < 24; frame++) {
        receive_codes(SENDERS[frame % 4], 20 * (frame % 3 + 1), frame);
        cr_expect_eq(wr_excisor_clean(excisor, received, COUNT), received, "frame %u", frame);
    }
    const wr_flaws flaws = wr_findings_flaws(&findings, 0);
    cr_expect_not(wr_has_flaws(&flaws));
}

/* Least squares leaves, for each complex unknown, one sample's worth of the noise. A tone has two,
 * and one real one in its frequency. */
Test(excisor, in_noise_a_tone_leaves_what_least_squares_predicts)
{
    enum { BLOCKS = 30 };
    wr_rng rng = wr_rng_seeded(1);
    double error = 0;
    for (uint32_t block = 0; block < BLOCKS; block++) {
        receive_codes(0, 20, block);
        add_tone(wr_rng_within(&rng, RATE_HZ / 2), wr_rng_within(&rng, 20), 0);
        error += pow(10, cleaned_error_db() / 10) / BLOCKS;
    }
    cr_expect_float_eq(error / (0.01 / COUNT), 2, 0.8);
}

Test(excisor, dc_and_three_tones_among_codes_are_removed_and_measured)
{
    wr_rng rng = wr_rng_seeded(2);
    for (uint32_t trial = 0; trial < 8; trial++) {
        findings = (wr_findings){0};
        double frequencies_hz[3];
        for (uint32_t i = 0; i < 3; i++) {
            frequencies_hz[i] = wr_rng_within(&rng, RATE_HZ / 2);
        }
        for (uint32_t block = 0; block < 3; block++) {
            receive_codes(1, trial % 2 ? 20 : 60, 3 * trial + block);
            add_tone(0, -3, 0);
            for (uint32_t i = 0; i < 3; i++) {
                add_tone(frequencies_hz[i], 5 - 10.0 * i, 0);
            }
            /* One subcarrier is at -30 dB. */
            cr_expect_lt(cleaned_error_db(), -30, "trial %u", trial);
        }
        const wr_flaws flaws = wr_findings_flaws(&findings, 0);
        cr_assert_eq(flaws.tone_count, 3, "trial %u", trial);
        cr_expect_float_eq(10 * log10(flaws.dc_power), -3, 0.2);
        for (uint32_t i = 0; i < 3; i++) {
            cr_expect_float_eq(flaws.tones[i].frequency_hz, frequencies_hz[i], 50);
            cr_expect_float_eq(10 * log10(flaws.tones[i].power), 5 - 10.0 * i, 0.5);
        }
    }
}

Test(excisor, tones_that_beat_or_are_modulated_are_followed)
{
    static const double SPACINGS_HZ[] = {200, 3e3, 20e3, 175e3};
    for (uint32_t i = 0; i < 4; i++) {
        receive_codes(0, 20, i);
        add_tone(1e6, 5, 0);
        add_tone(1e6 + SPACINGS_HZ[i], 5, 0);
        cr_expect_lt(cleaned_error_db(), -33, "%g Hz apart", SPACINGS_HZ[i]);
    }
    receive_codes(0, 20, 0);
    add_tone(-2e6, 0, 2.5e3);
    cr_expect_lt(cleaned_error_db(), -33);
}

Test(excisor, an_interferer_that_is_too_wide_is_said_to_be)
{
    for (uint32_t block = 0; block < 3; block++) {
        receive_codes(0, 20, block);
        add_tone(1e6, 0, 20e3);
        cleaned_error_db();
    }
    const wr_flaws flaws = wr_findings_flaws(&findings, 0);
    cr_assert_gt(flaws.tone_count, 0);
    cr_expect(flaws.tones[0].is_too_wide);
}

Test(excisor, missing_and_infinite_samples_spoil_no_others)
{
    enum { GAP = 5003, GAP_END = 9001, INFINITE = 15000 };
    receive_codes(0, 20, 0);
    add_tone(3e6, 5, 0);
    memset(received + GAP, 0, (GAP_END - GAP) * sizeof *received);
    received[INFINITE] = INFINITY;
    const wr_sample *cleaned = wr_excisor_clean(excisor, received, COUNT - 7);
    cr_expect_lt(error_db(cleaned, 0, GAP), -50);
    cr_expect_lt(error_db(cleaned, GAP_END, INFINITE), -50);
    cr_expect_lt(error_db(cleaned, INFINITE + 1, COUNT - 7), -50);
    cr_expect_arr_eq(cleaned + GAP, received + GAP, (GAP_END - GAP) * sizeof *received);

    memset(received, 0, sizeof received);
    cr_expect_eq(wr_excisor_clean(excisor, received, COUNT), received);
}

Test(excisor, the_smoother_has_the_whittaker_frequency_response)
{
    static wr_band band = {.steps = WR_MAX_STEPS};
    static wr_envelope fit;
    const double width = 8;
    for (int octave = 0; octave < 5; octave++) {
        const double radians = ldexp(0.03, octave);
        for (uint32_t step = 0; step < band.steps; step++) {
            band.envelope.at[step] = (wr_sample)cexp(I * radians * step);
            band.weights[step] = 1;
        }
        wr_fit_curve(&band, width, &fit);
        const double gain = 1 / (1 + pow(2 * width * sin(radians / 2), 4));
        cr_expect_lt(cabs(fit.at[500] - gain * band.envelope.at[500]), 1e-5);
    }
}

Test(excisor, only_a_tone_in_three_blocks_running_is_reported)
{
    const wr_interferer tone = {1e6, 1, false};
    for (uint32_t block = 0; block < 300; block++) {
        const wr_interferer passing = {-5e6 + 1e4 * block, 1, false};
        wr_findings_add_block(&findings, block % 3 == 0 ? &passing : &tone, 1);
    }
    cr_expect_eq(wr_findings_flaws(&findings, 0).tone_count, 0);
    wr_findings_add_block(&findings, &tone, 1);
    cr_expect_eq(wr_findings_flaws(&findings, 0).tone_count, 1);
    /* A recording's own DC lies below a cell that is off centre. */
    const wr_flaws shifted = wr_findings_flaws(&findings, -1e6);
    cr_expect(shifted.tone_count == 0 && shifted.dc_power == 1);
}
