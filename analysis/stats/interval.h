/* 95% confidence intervals for the ratio of two totals, from independent units: trials, or batches
 * of one trial. The stations and calls within a unit are not independent, and are never taken so.
 */
#ifndef WR_ANALYSIS_STATS_INTERVAL_H
#define WR_ANALYSIS_STATS_INTERVAL_H

#include <stdint.h>

/* What a ratio is, which gives its range and the form of its interval. */
typedef enum {
    WR_RATIO_PROPORTION, /* of things counted, from 0 to 1 */
    WR_RATIO_TIME_SHARE, /* a time average, from 0 to 1 */
    WR_RATIO_RATE,       /* events for each second, call or caller */
    WR_RATIO_MEAN,       /* of something that is never negative */
} wr_ratio_kind;

/* Sums over the units, of each one's numerator n and denominator d. A zeroed one is empty. */
typedef struct {
    double n;
    double d;
    double nn;
    double nd;
    double dd;
    uint32_t units;           /* in which d is not 0 */
    uint32_t units_with_some; /* in which n is above 0 */
    uint32_t units_not_full;  /* in which n is below d */
} wr_moments;

static inline void wr_moments_add(wr_moments *moments, double n, double d)
{
    moments->n += n;
    moments->d += d;
    moments->nn += n * n;
    moments->nd += n * d;
    moments->dd += d * d;
    moments->units += d != 0;
    moments->units_with_some += n > 0;
    moments->units_not_full += n < d;
}

/* Each is NAN when it cannot be known. */
typedef struct {
    double low;
    double high;
} wr_bounds;

/* Of the ratio estimator, with Student's t. It is 0 for something that was never seen. */
double wr_half_width(const wr_moments *moments);

/* Bounds within the ratio's range. A rate or a mean is at least `least`. `cluster_size` is how many
 * events are expected to come together, and matters only while few units have seen any. */
wr_bounds wr_ratio_bounds(const wr_moments *moments, wr_ratio_kind kind, double least,
                          double cluster_size);

/* The variance of a proportion, over what it would be if its members were independent. */
double wr_design_effect(const wr_moments *moments, double cluster_size);

/* The ranks, as shares of `members`, between which the quantile at `share` lies. They pass 0 or 1
 * where there are too few members to bound it. */
wr_bounds wr_rank_bounds(double share, double members, double design_effect);

#endif
