#include "util/law.h"

#include <math.h>

double wr_law_draw(const wr_law *law, wr_rng *rng)
{
    switch (law->kind) {
    case WR_LAW_EXPONENTIAL:
        return wr_rng_exponential(rng, law->mean);
    case WR_LAW_LOGNORMAL:
        /* The tail is cut far beyond any trial, where microseconds would no longer fit a count. */
        return fmin(law->mean * exp(law->sigma * (wr_rng_normal(rng) - law->sigma / 2)), 1e11);
    case WR_LAW_FIXED:
        break;
    }
    return law->mean;
}
