/* The beta distribution on [0, 1]. */
#ifndef WR_UTIL_BETA_H
#define WR_UTIL_BETA_H

/* The shape parameters for which these functions have been tested. */
#define WR_BETA_LEAST_SHAPE 0.1
#define WR_BETA_MOST_SHAPE  1000.0

typedef struct {
    double a;
    double b;
    double log_beta; /* the logarithm of B(a, b) */
} wr_beta;

wr_beta wr_beta_of(double a, double b);

/* The x below which this share of the distribution lies. It must be known to be at least `least`,
 * and is found fastest if it is close to that. */
double wr_beta_quantile(const wr_beta *beta, double share, double least);

#endif
