#include <criterion/criterion.h>
#include <string.h>

#include "phy/channel/noise.h"
#include "phy/frontend/level.h"
#include "phy/frontend/level_kernel.h"
#include "util/simd.h"

enum { MOST = 2100 };

/* Every remainder, at an address that is no multiple of a vector. */
Test(level, both_builds_agree_with_plain_loops_and_with_each_other)
{
    const wr_level_kernels *builds[] = {
        &wr_level_portable, WR_SIMD_SELECT(WR_SIMD_BEST, &wr_level_portable, &wr_level_avx2)};
    static wr_sample noise[MOST + 1];
    const wr_sample *input = noise + 1;
    wr_noise_add(noise, MOST + 1, 1, &(wr_rng){1});
    for (size_t count = 0; count < MOST; count += count < 40 ? 1 : 509) {
        double energy = 0;
        size_t beyond = 0;
        for (size_t i = 0; i < count; i++) {
            energy += pow(cabs(input[i]), 2);
            beyond += fmaxf(fabsf(crealf(input[i])), fabsf(cimagf(input[i]))) >= 0.8F;
        }
        cr_expect_eq(builds[0]->energy(input, count), builds[1]->energy(input, count));
        for (int build = 0; build < 2; build++) {
            wr_sample sum[MOST + 1];
            memcpy(sum, noise, sizeof sum);
            builds[build]->scale(sum + 1, count, 2);
            builds[build]->add_scaled(sum + 1, input, count, -4);
            for (size_t i = 0; i <= count; i++) {
                cr_assert(sum[i + 1] == (i < count ? -2 : 1) * input[i]);
            }
            cr_expect_float_eq(builds[build]->energy(input, count), energy, 1e-6 * energy);
            cr_expect_eq(builds[build]->count_beyond(input, count, 0.8F), beyond);
        }
    }
}

Test(level, clipping_starts_at_the_limit_in_either_part_and_of_either_sign)
{
    const float under = nextafterf(0.999F, 0);
    const float parts[] = {0.999F,    0, 0, -0.999F, under, -under, NAN, 0,
                           -INFINITY, 0, 5, 5,       0,     0,      0,   0};
    wr_sample samples[8];
    memcpy(samples, parts, sizeof samples);
    cr_expect_eq(wr_count_clipped(samples, 8), 4);
}
