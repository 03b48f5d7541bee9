/* How often each whole number occurred. Numbers below 65536 are kept exactly, and larger ones to
 * their 16 leading bits, so memory is bounded. */
#ifndef WR_ANALYSIS_HISTOGRAM_H
#define WR_ANALYSIS_HISTOGRAM_H

#include <stdint.h>

#include "util/array.h"

/* A zeroed one is empty. */
typedef struct {
    WR_ARRAY(uint64_t) bins;
    uint64_t total;
    uint32_t max;
} wr_histogram;

void wr_histogram_free(wr_histogram *histogram);
void wr_histogram_count(wr_histogram *histogram, uint32_t value);

/* Adds `more` to `sum`, and empties it. */
void wr_histogram_absorb(wr_histogram *sum, wr_histogram *more);

/* The least value that a bin holds. */
double wr_histogram_value_of(size_t bin);

/* The least value that `share` of the values do not exceed; NAN when there are none. */
double wr_histogram_quantile(const wr_histogram *histogram, double share);

#endif
