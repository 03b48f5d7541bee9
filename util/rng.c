/* SplitMix64 streams. Normal variates are drawn by the Box-Muller transform. */
#include "util/rng.h"

#include <math.h>

wr_rng wr_rng_seeded(uint64_t seed)
{
    return wr_rng_fork((wr_rng){0}, seed);
}

wr_rng wr_rng_fork(wr_rng parent, uint64_t key)
{
    wr_rng keyed = {key};
    return (wr_rng){wr_mix64(parent.state ^ wr_rng_bits(&keyed))};
}

double wr_rng_normal(wr_rng *rng)
{
    const double radius = sqrt(wr_rng_exponential(rng, 2.0));
    return radius * cos(2.0 * M_PI * wr_rng_uniform(rng));
}
