/* Each impairment against its closed form. */
#include <criterion/criterion.h>
#include <string.h>

#include "phy/channel/impairments.h"
#include "phy/channel/noise.h"
#include "phy/ofdm/complex_math.h"
#include "tests/phy/component.h"
#include "util/rng.h"

enum { COUNT = 1 << 18, RATE_HZ = 11200000 };

/* It has a whole number of cycles in COUNT samples, and takes every phase once. */
static const double TONE_HZ = 20011.0 * RATE_HZ / COUNT;

static wr_sample samples[COUNT];
static wr_sample original[COUNT];

static double decibels(double power)
{
    return 10 * log10(power);
}

static void fill_with_tone(double frequency_hz, float amplitude)
{
    for (size_t i = 0; i < COUNT; i++) {
        original[i] = amplitude * wr_phasor(frequency_hz / RATE_HZ * (double)i);
    }
}

static void impair_original(wr_impairments impairments)
{
    impairments.sample_rate_hz = RATE_HZ;
    cr_expect(wr_has_impairments(&impairments));
    memcpy(samples, original, sizeof samples);
    wr_impair(&impairments, 0, samples, COUNT);
}

static double level_db(double frequency_hz)
{
    return component_db(samples, COUNT, frequency_hz);
}

static double error_power(void)
{
    double energy = 0;
    for (size_t i = 0; i < COUNT; i++) {
        energy += wr_power(samples[i] - original[i]);
    }
    return energy / COUNT;
}

Test(impairments, a_perfect_receiver_changes_nothing)
{
    fill_with_tone(TONE_HZ, 100);
    memcpy(samples, original, sizeof samples);
    cr_expect_not(wr_has_impairments(&(wr_impairments){0}));
    wr_impair(&(wr_impairments){0}, 0, samples, COUNT);
    cr_expect_eq(error_power(), 0);
}

Test(impairments, tones_and_dc_have_their_levels_and_nothing_beside_them)
{
    impair_original((wr_impairments){.dc_amplitude = 0.1F});
    cr_expect_float_eq(level_db(0), -20, 1e-3);
    impair_original(
        (wr_impairments){.tones = {{TONE_HZ, 1}, {-3 * TONE_HZ, 0.5F}}, .tone_count = 2});
    const double complex first = component(samples, COUNT, TONE_HZ);
    const double complex second = component(samples, COUNT, -3 * TONE_HZ);
    cr_expect_float_eq(cabs(first), 1, 1e-5);
    cr_expect_float_eq(cabs(second), 0.5, 1e-5);
    for (size_t i = 0; i < COUNT; i++) {
        const double complex phasor = cexp(2 * M_PI * I * TONE_HZ / RATE_HZ * (double)i);
        original[i] = (wr_sample)(first * phasor + second * conj(phasor * phasor * phasor));
    }
    cr_expect_lt(decibels(error_power()), -110);
}

Test(impairments, iq_imbalance_gives_the_image_rejection_of_its_formula)
{
    static const double CASES[][2] = {{0.5, 0}, {0, 3}, {0.5, 3}, {-3, -20}};
    fill_with_tone(TONE_HZ, 1);
    for (size_t i = 0; i < sizeof CASES / sizeof *CASES; i++) {
        impair_original(
            (wr_impairments){.iq_gain_error_db = CASES[i][0], .iq_phase_error_deg = CASES[i][1]});
        const double gain = pow(10, CASES[i][0] / 20);
        const double cross = 2 * gain * cos(CASES[i][1] * M_PI / 180);
        const double rejection = (1 + cross + gain * gain) / (1 - cross + gain * gain);
        cr_expect_float_eq(level_db(TONE_HZ) - level_db(-TONE_HZ), decibels(rejection), 0.01);
        cr_expect_float_eq(level_db(TONE_HZ), decibels(rejection / (1 + rejection)), 1e-3);
    }
}

Test(impairments, an_interfering_tone_has_an_image_too)
{
    impair_original(
        (wr_impairments){.tones = {{TONE_HZ, 1}}, .tone_count = 1, .iq_phase_error_deg = 2});
    cr_expect_float_eq(level_db(-TONE_HZ), 20 * log10(sin(M_PI / 180)), 0.01);
}

Test(impairments, swapping_mirrors_the_spectrum)
{
    fill_with_tone(TONE_HZ, 1);
    impair_original((wr_impairments){.swaps_iq = true});
    cr_expect_lt(cabs(component(samples, COUNT, -TONE_HZ) - I), 1e-5);
}

Test(impairments, a_full_scale_tone_gains_6_db_with_each_bit)
{
    for (uint32_t bits = 6; bits <= 16; bits += 2) {
        fill_with_tone(TONE_HZ, 3);
        impair_original((wr_impairments){.full_scale = 3, .converter_bits = bits});
        cr_expect_float_eq(decibels(9 / error_power()), 6.02 * bits + 1.76, 0.3, "%u", bits);
    }
}

Test(impairments, a_converter_has_only_its_own_levels)
{
    fill_with_tone(TONE_HZ, 9);
    impair_original((wr_impairments){.full_scale = 4, .converter_bits = 3});
    uint32_t seen = 0;
    for (size_t i = 0; i < COUNT; i++) {
        const float level = cimagf(samples[i]) + 3.5F;
        cr_assert(level >= 0 && level <= 7 && level == floorf(level));
        seen |= 1U << (int)level;
    }
    cr_expect_eq(seen, 0xFF);
}

/* Bussgang's theorem: a limit of c standard deviations leaves a gain of erf(c / sqrt(2)). */
Test(impairments, clipping_shrinks_a_gaussian_signal_by_the_error_function)
{
    wr_noise_add(original, COUNT, 1, &(wr_rng){1});
    impair_original((wr_impairments){.full_scale = 0.8F});
    double gain = 0;
    for (size_t i = 0; i < COUNT; i++) {
        gain += crealf(wr_multiply(samples[i], conjf(original[i]))) / COUNT;
    }
    cr_expect_float_eq(gain, erf(0.8), 0.004);
}

/* Welch's estimate, with a Hann window, of the power per hertz on one side of the carrier. */
static double density_per_hz(double frequency_hz, size_t segment)
{
    static wr_sample windowed[COUNT];
    for (size_t i = 0; i < COUNT; i++) {
        windowed[i] = (samples[i] - 1) * (1 - crealf(wr_phasor((double)i / (double)segment)));
    }
    double sum = 0;
    for (size_t first = 0; first < COUNT; first += segment) {
        sum += pow(cabs(component(windowed + first, segment, frequency_hz)), 2);
    }
    return sum * (double)segment / COUNT * (double)segment / 1.5 / RATE_HZ;
}

Test(impairments, phase_noise_has_its_rms_and_a_first_order_spectrum)
{
    static const double BANDWIDTHS_HZ[] = {40e3, 100e3, 400e3};
    static const double OFFSETS[] = {0.3, 1, 4, 24}; /* in bandwidths */
    const double variance = pow(2 * M_PI / 180, 2);
    fill_with_tone(0, 1);
    for (size_t i = 0; i < sizeof BANDWIDTHS_HZ / sizeof *BANDWIDTHS_HZ; i++) {
        const double corner_hz = BANDWIDTHS_HZ[i];
        impair_original(
            (wr_impairments){.phase_noise_deg = 2, .phase_noise_bandwidth_hz = corner_hz});
        cr_expect_float_eq(error_power() / variance, 1, 0.06);
        cr_expect_float_eq(wr_power(samples[COUNT - 1]), 1, 1e-6);
        for (size_t k = 0; k < 4 && OFFSETS[k] * corner_hz < RATE_HZ / 4.0; k++) {
            const double known = variance / (M_PI * corner_hz * (1 + OFFSETS[k] * OFFSETS[k]));
            cr_expect_float_eq(decibels(density_per_hz(OFFSETS[k] * corner_hz, 512) / known), 0, 1,
                               "%g Hz, %g", corner_hz, OFFSETS[k]);
        }
    }
}

Test(impairments, the_effect_depends_on_the_time_and_the_stream_but_not_on_the_calls)
{
    wr_rng rng = wr_rng_seeded(1);
    fill_with_tone(TONE_HZ, 1);
    for (int round = 0; round < 4; round++) {
        wr_impairments impairments = {
            .sample_rate_hz = RATE_HZ,
            .tones = {{wr_rng_within(&rng, 5e6), 1}},
            .tone_count = 1,
            .phase_noise_deg = 5,
            .phase_noise_bandwidth_hz = pow(10, 3 + round),
            .dc_amplitude = 1,
        };
        const int64_t start = round % 2 == 0 ? -COUNT / 2 : INT64_C(3600) * RATE_HZ;
        memcpy(samples, original, sizeof samples);
        wr_impair(&impairments, start, original, COUNT);
        for (uint32_t end = COUNT, first = 0; end > 0; end = first) {
            first = end - 1 - wr_rng_below(&rng, end < 5000 ? end : 5000);
            wr_impair(&impairments, start + first, samples + first, end - first);
        }
        cr_expect_lt(decibels(error_power()), -90);
        wr_impair(&impairments, start, original, COUNT);
        impairments.stream = rng;
        wr_impair(&impairments, start, samples, COUNT);
        cr_expect_gt(decibels(error_power()), -20);
        fill_with_tone(TONE_HZ, 1);
    }
}
