#include <criterion/criterion.h>
#include <math.h>

#include "util/rng.h"

Test(rng, matches_the_published_splitmix64_sequence)
{
    wr_rng rng = {1234567};
    cr_assert_eq(wr_rng_bits(&rng), UINT64_C(6457827717110365317));
    cr_assert_eq(wr_rng_bits(&rng), UINT64_C(3203168211198807973));
}

Test(rng, streams_with_neighbouring_keys_are_uncorrelated)
{
    enum { DRAWS = 100000 };
    const wr_rng parent = wr_rng_seeded(1);
    double product = 0;
    for (uint64_t key = 0; key < DRAWS; key++) {
        wr_rng first = wr_rng_fork(parent, key);
        wr_rng second = wr_rng_fork(parent, key + 1);
        product += wr_rng_normal(&first) * wr_rng_normal(&second);
    }
    cr_assert_lt(fabs(product / DRAWS), 4 / sqrt(DRAWS));
}

Test(rng, laws_have_their_moments)
{
    enum { DRAWS = 200000 };
    wr_rng rng = wr_rng_seeded(2);
    double exponential = 0;
    double squares = 0;
    double below = 0;
    for (int i = 0; i < DRAWS; i++) {
        exponential += wr_rng_exponential(&rng, 3.0);
        squares += pow(wr_rng_normal(&rng), 2);
        below += wr_rng_below(&rng, 16);
    }
    cr_assert_float_eq(exponential / DRAWS, 3.0, 0.03);
    cr_assert_float_eq(squares / DRAWS, 1.0, 0.015);
    cr_assert_float_eq(below / DRAWS, 7.5, 0.05);
}
