/* The distribution function is the continued fraction of the incomplete beta function. It is
 * inverted by Newton's method, which falls back on bisection when a step leaves the bracket. */
#include "util/beta.h"

#include <math.h>

enum { MOST_TERMS = 1000, MOST_STEPS = 200 };
static const double TOLERANCE = 1e-14;

/* lgamma() writes a global, and trials run on several threads. Where tgamma() would overflow,
 * Stirling's series is exact to the last digit. */
static double log_gamma(double x)
{
    return x < 170 ? log(tgamma(x))
                   : (x - 0.5) * log(x) - x + log(2 * M_PI) / 2 + (1 - 1 / (30 * x * x)) / (12 * x);
}

wr_beta wr_beta_of(double a, double b)
{
    return (wr_beta){a, b, log_gamma(a) + log_gamma(b) - log_gamma(a + b)};
}

/* 1 / (1 + d1 / (1 + d2 / ...)), by the recurrence of its convergents. They are scaled so that the
 * last denominator is 1. It converges quickly for x below the mean. */
static double continued_fraction(double a, double b, double x)
{
    double value = 1;
    double numerator_before = 0;
    double denominator_before = 1;
    for (int term = 1; term < MOST_TERMS; term++) {
        const double m = floor(term / 2.0);
        const double d = x * (term % 2 == 1 ? -(a + m) * (a + b + m) : m * (b - m)) /
                         ((a + term - 1) * (a + term));
        const double last = value;
        denominator_before = 1 / (1 + d * denominator_before);
        value = (last + d * numerator_before) * denominator_before;
        numerator_before = last * denominator_before;
        if (fabs(value - last) <= TOLERANCE * fabs(value)) {
            break;
        }
    }
    return value;
}

/* For x strictly between 0 and 1. */
static double share_below(const wr_beta *beta, double x, double *density)
{
    const double a = beta->a;
    const double b = beta->b;
    const double front = exp(a * log(x) + b * log1p(-x) - beta->log_beta);
    *density = front / (x * (1 - x));
    return x < (a + 1) / (a + b + 2) ? front * continued_fraction(a, b, x) / a
                                     : 1 - front * continued_fraction(b, a, 1 - x) / b;
}

double wr_beta_quantile(const wr_beta *beta, double share, double least)
{
    double low = least;
    double high = 1;
    double x = least > 0 ? least : 0.5;
    for (int i = 0; i < MOST_STEPS && high - low > TOLERANCE; i++) {
        double density = 0;
        const double excess = share_below(beta, x, &density) - share;
        if (fabs(excess) <= 100 * TOLERANCE) {
            break;
        }
        *(excess < 0 ? &low : &high) = x;
        const double next = x - excess / density;
        x = next > low && next < high ? next : (low + high) / 2;
    }
    return x;
}
