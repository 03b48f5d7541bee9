/* Confidence intervals for ratio estimators over replications or batches.
 *
 * The spread between units gives an effective sample size (Kish's design effect). At that size,
 * a share gets Wilson's score interval with a continuity correction, a rate or a mean gets the
 * gamma interval in Byar's approximation, and a quantile gets Woodruff's interval. Unlike a
 * symmetric interval, these stay in range, and hold when an event was seen seldom or never. */
#include "analysis/stats/interval.h"

#include <math.h>

#include "util/array.h"

static const double Z = 1.959964;
static const wr_bounds UNKNOWN = {NAN, NAN};

/* Student's t at 97.5%: a table, then the Cornish-Fisher series, which is good to 1e-4
 * from there. */
static double t_quantile(double degrees)
{
    static const double FIRST[] = {12.7062, 4.3027, 3.1824, 2.7764, 2.5706,
                                   2.4469,  2.3646, 2.3060, 2.2622};
    if ((size_t)degrees <= WR_COUNT_OF(FIRST)) {
        return FIRST[(size_t)degrees - 1];
    }
    return Z +
           (2.372272 + (2.822499 + (2.555850 + 1.589534 / degrees) / degrees) / degrees) / degrees;
}

/* The spread is that of n - ratio * d from unit to unit. */
double wr_half_width(const wr_moments *moments)
{
    const double units = moments->units;
    if (units < 2) {
        return NAN;
    }
    const double ratio = moments->n / moments->d;
    const double squares = moments->nn - 2 * ratio * moments->nd + ratio * ratio * moments->dd;
    const bool is_rounding = squares < 1e-13 * moments->nn;
    return is_rounding ? 0
                       : t_quantile(units - 1) * sqrt(squares * units / (units - 1)) / moments->d;
}

/* Widened for the few degrees of freedom that it has, so that it goes with the normal quantile. */
static double variance_of(const wr_moments *moments)
{
    const double deviation = wr_half_width(moments) / Z;
    return deviation * deviation;
}

/* A few units cannot show how events cluster, so the size that is expected counts as one more. */
static double blend(double variance, double independent_variance, double units_that_saw_it,
                    double cluster_size)
{
    if (independent_variance <= 0) {
        return cluster_size;
    }
    const double seen = variance / independent_variance;
    return (units_that_saw_it * seen + fmax(cluster_size, seen)) / (units_that_saw_it + 1);
}

double wr_design_effect(const wr_moments *moments, double cluster_size)
{
    if (moments->units < 2) {
        return NAN;
    }
    const double share = moments->n / moments->d;
    return blend(variance_of(moments), share * (1 - share) / moments->d,
                 share < 0.5 ? moments->units_with_some : moments->units_not_full,
                 fmin(cluster_size, fmax(moments->d / moments->units, 1)));
}

static double wilson_low(double share, double size)
{
    const double corrected = share - 0.5 / size;
    if (corrected <= 0) {
        return 0;
    }
    const double spread = Z * sqrt(corrected * (1 - corrected) * size + Z * Z / 4);
    return (corrected * size + Z * Z / 2 - spread) / (size + Z * Z);
}

static wr_bounds wilson(double share, double size)
{
    return (wr_bounds){wilson_low(share, size), 1 - wilson_low(1 - share, size)};
}

/* With no spread to go by, only the units can be counted. */
static wr_bounds time_share_bounds(const wr_moments *moments, double share)
{
    const double variance = variance_of(moments);
    if (share <= 0 || share >= 1) {
        return wilson(share, moments->units);
    }
    return variance > 0 ? wilson(share, share * (1 - share) / variance) : (wr_bounds){share, share};
}

static double byar(double count, double z)
{
    return count > 0 ? count * pow(fmax(1 - 1 / (9 * count) + z / (3 * sqrt(count)), 0), 3) : 0;
}

/* For a total that is made of independent parts of this size. */
static wr_bounds gamma_bounds(double total, double part, double least)
{
    return (wr_bounds){least + part * byar(total / part, -Z),
                       least + part * byar(total / part + 1, Z)};
}

static wr_bounds mean_bounds(const wr_moments *moments, double excess, double least)
{
    const double variance = variance_of(moments);
    if (excess <= 0) {
        /* Nothing tells how large what was never seen would be. */
        return (wr_bounds){least, NAN};
    }
    return variance > 0 ? gamma_bounds(excess, variance / excess, least)
                        : (wr_bounds){least + excess, least + excess};
}

wr_bounds wr_ratio_bounds(const wr_moments *moments, wr_ratio_kind kind, double least,
                          double cluster_size)
{
    if (moments->units < 2) {
        return UNKNOWN;
    }
    const double ratio = moments->n / moments->d;
    const double excess = fmax(ratio - least, 0);
    switch (kind) {
    case WR_RATIO_PROPORTION:
        return wilson(ratio, moments->d / wr_design_effect(moments, cluster_size));
    case WR_RATIO_TIME_SHARE:
        return time_share_bounds(moments, ratio);
    case WR_RATIO_RATE: {
        const double effect = blend(variance_of(moments), excess / moments->d,
                                    moments->units_with_some, cluster_size);
        return gamma_bounds(excess, effect / moments->d, least);
    }
    case WR_RATIO_MEAN:
        break;
    }
    return mean_bounds(moments, excess, least);
}

wr_bounds wr_rank_bounds(double share, double members, double design_effect)
{
    const double size = members / design_effect;
    const double reach = Z * sqrt(share * (1 - share) / size) + 0.5 / size;
    return (wr_bounds){share - reach, share + reach};
}
