#include <criterion/criterion.h>
#include <math.h>

#include "phy/frontend/resampler.h"
#include "util/array.h"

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
