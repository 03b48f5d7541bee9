#include <criterion/criterion.h>
#include <math.h>

#include "phy/channel/noise.h"
#include "phy/frontend/resampler.h"
#include "phy/frontend/resampler_kernel.h"
#include "util/array.h"
#include "util/rng.h"

static const double OUTPUT_HZ = 11.2e6;

static double complex tone_at(double tone_hz, size_t sample, double rate_hz)
{
    return cexp(2 * M_PI * I * tone_hz * (double)sample / rate_hz);
}

/* Resamples 1 ms of a tone in uneven pieces, and compares the result with `gain` times the tone. */
static double error_db(double input_hz, double tone_hz, double gain)
{
    enum { OUTPUTS = 11200, EDGE = 100, PIECE = 37 };
    const size_t inputs = (size_t)round(input_hz / 1000);
    wr_error error;
    wr_resampler *resampler = wr_resampler_create(input_hz, OUTPUT_HZ, &error);
    wr_sample output[OUTPUTS + PIECE];
    size_t produced = 0;
    for (size_t consumed = 0; consumed < inputs;) {
        const wr_sample input = (wr_sample)tone_at(tone_hz, consumed, input_hz);
        const wr_resampled done =
            wr_resample(resampler, &input, 1, output + produced, 1 + consumed % PIECE);
        consumed += done.consumed;
        produced += done.produced;
    }
    produced += wr_resampler_drain(resampler, output + produced, OUTPUTS + PIECE - produced);
    wr_resampler_destroy(resampler);
    cr_assert_eq(produced, OUTPUTS);
    double power = 0;
    for (size_t i = EDGE; i < OUTPUTS - EDGE; i++) {
        power += pow(cabs(output[i] - gain * tone_at(tone_hz, i, OUTPUT_HZ)), 2) / OUTPUTS;
    }
    return 10 * log10(power);
}

Test(resampler, keeps_the_time_phase_and_level_of_the_outermost_subcarrier)
{
    static const double RATES_HZ[] = {9.6e6, 10e6, 100e6 / 9, 11200003, 12.5e6, 22.4e6, 61.44e6};
    for (size_t i = 0; i < WR_COUNT_OF(RATES_HZ); i++) {
        const double found_db = error_db(RATES_HZ[i], -420 * OUTPUT_HZ / 1024, 1);
        cr_assert_lt(found_db, -54, "%g Hz: %g dB", RATES_HZ[i], found_db);
    }
}

Test(resampler, stops_what_would_alias_onto_a_subcarrier)
{
    cr_assert_lt(error_db(25e6, 6.7e6, 0), -60);
}

enum { BURSTY = 9000 };

/* Returns how many outputs there are. A `piece` of 0 takes sizes at random. */
static size_t resample_in_pieces(wr_resampler *resampler, const wr_sample *input, size_t piece,
                                 wr_sample *output)
{
    wr_rng sizes = {7};
    wr_resampled done = {0};
    wr_resampler_seek(resampler, -1234);
    while (done.consumed < BURSTY) {
        const size_t most = piece > 0 ? piece : wr_rng_below(&sizes, 3000);
        const size_t left = BURSTY - done.consumed;
        const wr_resampled step =
            wr_resample(resampler, input + done.consumed, most < left ? most : left,
                        output + done.produced, piece > 0 ? piece : wr_rng_below(&sizes, 3000));
        done.consumed += step.consumed;
        done.produced += step.produced;
    }
    return done.produced + wr_resampler_drain(resampler, output + done.produced, BURSTY);
}

Test(resampler, neither_the_size_of_the_pieces_nor_the_skipping_of_silence_changes_a_sample)
{
    static const double RATES_HZ[] = {9.6e6, 12.5e6, 200e6};
    static wr_sample input[BURSTY];
    static wr_sample outputs[2][3 * BURSTY];
    wr_noise_add(input, 3000, 1, &(wr_rng){1});
    for (size_t i = 4000; i < BURSTY; i += 571) {
        input[i] = I;
    }
    for (size_t i = 0; i < WR_COUNT_OF(RATES_HZ); i++) {
        wr_resampler *resampler = wr_resampler_create(RATES_HZ[i], OUTPUT_HZ, &(wr_error){0});
        const size_t count = resample_in_pieces(resampler, input, 1, outputs[0]);
        cr_assert_eq(resample_in_pieces(resampler, input, 0, outputs[1]), count);
        for (size_t k = 0; k < count; k++) {
            cr_assert(outputs[0][k] == outputs[1][k], "%g Hz, output %zu", RATES_HZ[i], k);
        }
        wr_resampler_destroy(resampler);
    }
}

Test(resampler, both_builds_of_the_filter_agree_to_the_last_bit)
{
    enum { PHASES = 11, VECTORS = 7, COUNT = 255 };
    static wr_f32x8 taps[PHASES * VECTORS];
    static wr_sample input[2 * COUNT];
    wr_sample outputs[2][COUNT];
    wr_noise_add((wr_sample *)taps, WR_COUNT_OF(taps) * WR_TAPS_PER_VECTOR, 1, &(wr_rng){1});
    wr_noise_add(input, WR_COUNT_OF(input), 1, &(wr_rng){2});
    const wr_polyphase filter = {taps, VECTORS, PHASES, UINT64_C(9) << (WR_TIME_FRACTION_BITS - 3)};
    wr_polyphase_kernel *const best =
        WR_SIMD_SELECT(WR_SIMD_BEST, wr_polyphase_portable, wr_polyphase_avx2);
    wr_polyphase_portable(&filter, input, 12345, COUNT, outputs[0]);
    best(&filter, input, 12345, COUNT, outputs[1]);
    cr_expect_arr_eq(outputs[0], outputs[1], sizeof outputs[0]);
}

Test(resampler, does_not_drift_in_a_day)
{
    enum { INPUTS = 200, CHECKED = 100 };
    const int64_t day = 86400 * INT64_C(12500000) + 1;
    wr_sample input[INPUTS];
    wr_sample output[CHECKED + 1];
    for (size_t i = 0; i < INPUTS; i++) {
        input[i] = (wr_sample)tone_at(4e6, i + 1, 12.5e6);
    }
    wr_resampler *resampler = wr_resampler_create(12.5e6, OUTPUT_HZ, &(wr_error){0});
    cr_assert_eq(wr_resampler_seek(resampler, day), 86400 * INT64_C(11200000) + 1);
    wr_resample(resampler, input, INPUTS, output, CHECKED + 1);
    cr_expect_lt(cabs(output[CHECKED] - tone_at(4e6, CHECKED + 1, OUTPUT_HZ)), 0.005);
    wr_resampler_destroy(resampler);
}
