/* Draws from a random stream. The generator is SplitMix64: its state is one word, so every station
 * can own a stream. */
#ifndef WR_UTIL_RNG_H
#define WR_UTIL_RNG_H

#include <math.h>
#include <stdint.h>

#include "wirange/rng.h"

/* A bijection on 64 bits in which every input bit reaches every output bit. */
static inline uint64_t wr_mix64(uint64_t bits)
{
    bits = (bits ^ (bits >> 30)) * UINT64_C(0xBF58476D1CE4E5B9);
    bits = (bits ^ (bits >> 27)) * UINT64_C(0x94D049BB133111EB);
    return bits ^ (bits >> 31);
}

static inline uint64_t wr_rng_bits(wr_rng *rng)
{
    rng->state += UINT64_C(0x9E3779B97F4A7C15);
    return wr_mix64(rng->state);
}

/* From 0 to bound - 1, with a bias under bound / 2^32. */
static inline uint32_t wr_rng_below(wr_rng *rng, uint32_t bound)
{
    return (uint32_t)(((wr_rng_bits(rng) >> 32) * bound) >> 32);
}

/* In [0, 1). */
static inline double wr_rng_uniform(wr_rng *rng)
{
    return (double)(wr_rng_bits(rng) >> 11) * 0x1p-53;
}

/* Evenly spread from -limit to limit. */
static inline double wr_rng_within(wr_rng *rng, double limit)
{
    return limit * (2.0 * wr_rng_uniform(rng) - 1.0);
}

/* By inversion. */
static inline double wr_rng_exponential(wr_rng *rng, double mean)
{
    return -mean * log(1.0 - wr_rng_uniform(rng));
}

/* Mean 0, variance 1. */
double wr_rng_normal(wr_rng *rng);

#endif
