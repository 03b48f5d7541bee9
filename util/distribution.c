#include "util/distribution.h"

#include <math.h>

double wr_distribution_draw(const wr_distribution *distribution, wr_rng *rng)
{
    switch (distribution->kind) {
    case WR_DISTRIBUTION_EXPONENTIAL:
        return wr_rng_exponential(rng, distribution->mean);
    case WR_DISTRIBUTION_LOGNORMAL:
        /* The tail is cut far beyond any trial, where microseconds would no longer fit a count. */
        return fmin(distribution->mean *
                        exp(distribution->sigma * (wr_rng_normal(rng) - distribution->sigma / 2)),
                    1e11);
    case WR_DISTRIBUTION_FIXED:
        break;
    }
    return distribution->mean;
}

void wr_sampler_refill(wr_sampler *sampler)
{
    const wr_distribution distribution = sampler->distribution;
    wr_rng rng = sampler->rng;
    for (int i = 0; i < WR_DRAWS_AHEAD; i++) {
        /* The usual case saves a call. */
        sampler->ahead[i] = distribution.kind == WR_DISTRIBUTION_EXPONENTIAL
                                ? wr_rng_exponential(&rng, distribution.mean)
                                : wr_distribution_draw(&distribution, &rng);
    }
    sampler->rng = rng;
    sampler->left = WR_DRAWS_AHEAD;
}
