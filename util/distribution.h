/* The probability distributions of call lengths and of the gaps between arrivals. */
#ifndef WR_UTIL_DISTRIBUTION_H
#define WR_UTIL_DISTRIBUTION_H

#include "util/rng.h"

typedef enum {
    WR_DISTRIBUTION_EXPONENTIAL,
    WR_DISTRIBUTION_LOGNORMAL,
    WR_DISTRIBUTION_FIXED
} wr_distribution_kind;

typedef struct {
    wr_distribution_kind kind;
    double mean;
    double sigma; /* of the logarithm, for WR_DISTRIBUTION_LOGNORMAL */
} wr_distribution;

double wr_distribution_draw(const wr_distribution *distribution, wr_rng *rng);

/* The same draws, made in blocks ahead of their use. The logarithms of a block overlap in the
 * processor, and nothing then waits for one. Fill in `distribution` and `rng`, and zero the rest.
 */
enum { WR_DRAWS_AHEAD = 16 };
typedef struct {
    wr_distribution distribution;
    wr_rng rng;
    uint32_t left;
    double ahead[WR_DRAWS_AHEAD];
} wr_sampler;

void wr_sampler_refill(wr_sampler *sampler);

static inline double wr_sampler_draw(wr_sampler *sampler)
{
    if (sampler->left == 0) {
        wr_sampler_refill(sampler);
    }
    return sampler->ahead[WR_DRAWS_AHEAD - sampler->left--];
}

#endif
