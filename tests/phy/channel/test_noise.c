#include <criterion/criterion.h>
#include <stdlib.h>

#include "phy/channel/noise.h"
#include "phy/channel/noise_kernel.h"
#include "phy/ofdm/complex_math.h"

Test(noise, is_white_circular_and_gaussian)
{
    enum { COUNT = 400001, LAGS = 9 };
    wr_sample *samples = calloc(COUNT, sizeof *samples);
    wr_noise_add(samples, COUNT, 4, &(wr_rng){1});
    double power = 0;
    double beyond_1 = 0;
    double beyond_7 = 0;
    double complex conjugated[LAGS] = {0};
    double complex plain[LAGS] = {0};
    for (size_t i = LAGS; i < COUNT; i++) {
        power += wr_power(samples[i]) / 4 / COUNT;
        beyond_1 += wr_power(samples[i]) > 4 * 1;
        beyond_7 += wr_power(samples[i]) > 4 * 7;
        for (size_t lag = 0; lag < LAGS; lag++) {
            conjugated[lag] += wr_multiply(samples[i], conjf(samples[i - lag - 1])) / 4;
            plain[lag] += wr_multiply(samples[i], samples[i - lag]) / 4;
        }
    }
    cr_assert_float_eq(power, 1, 0.006);
    cr_assert_float_eq(beyond_1 / COUNT, exp(-1), 0.003);
    cr_assert_float_eq(beyond_7 / COUNT, exp(-7), 2e-4);
    for (size_t lag = 0; lag < LAGS; lag++) {
        cr_assert_lt(cabs(conjugated[lag]), 4 * sqrt(COUNT));
        cr_assert_lt(cabs(plain[lag]), 5 * sqrt(COUNT));
    }
    cr_assert_neq(wr_power(samples[COUNT - 1]), 0);
    free(samples);
}

Test(noise, is_the_same_with_either_instruction_set)
{
    enum { COUNT = 1001 };
    wr_sample best[COUNT] = {0};
    wr_sample portable[COUNT] = {0};
    wr_noise_add(best, COUNT, 1, &(wr_rng){1});
    wr_noise_add_portable(portable, COUNT, 1, &(wr_rng){1});
    for (size_t i = 0; i < COUNT; i++) {
        cr_assert(best[i] == portable[i]);
    }
}
