/* The laws that a call's length can follow. */
#ifndef WR_UTIL_LAW_H
#define WR_UTIL_LAW_H

#include "util/rng.h"

typedef enum { WR_LAW_EXPONENTIAL, WR_LAW_LOGNORMAL, WR_LAW_FIXED } wr_law_kind;

typedef struct {
    wr_law_kind kind;
    double mean;
    double sigma; /* of the logarithm, for WR_LAW_LOGNORMAL */
} wr_law;

double wr_law_draw(const wr_law *law, wr_rng *rng);

#endif
