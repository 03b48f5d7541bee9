/* How often each whole number occurred. Numbers below 65536 are kept exactly, and larger ones to
 * their 16 leading bits, so memory is bounded. */
#ifndef WR_ANALYSIS_STATS_HISTOGRAM_H
#define WR_ANALYSIS_STATS_HISTOGRAM_H

#include <stdint.h>

#include "util/array.h"

enum { WR_HISTOGRAM_EXACT = 1 << 16 };

/* A zeroed one is empty. */
typedef struct {
    WR_ARRAY(uint64_t) bins;
    uint64_t total;
    uint32_t max;
} wr_histogram;

void wr_histogram_free(wr_histogram *histogram);
void wr_histogram_clear(wr_histogram *histogram);

/* Behind wr_histogram_count(). */
void wr_histogram_count_any(wr_histogram *histogram, uint32_t value);

static inline void wr_histogram_count(wr_histogram *histogram, uint32_t value)
{
    if (value < histogram->bins.count && value < WR_HISTOGRAM_EXACT) {
        histogram->bins.items[value]++;
        histogram->total++;
    } else {
        wr_histogram_count_any(histogram, value);
    }
}

void wr_histogram_count_zeros(wr_histogram *histogram, uint64_t zeros);
void wr_histogram_add(wr_histogram *sum, const wr_histogram *more);

/* The least value that a bin holds. */
double wr_histogram_value_of(size_t bin);

/* The least value that `rank` of the values do not exceed; NAN when there are not so many. */
double wr_histogram_at_rank(const wr_histogram *histogram, double rank);

static inline double wr_histogram_quantile(const wr_histogram *histogram, double share)
{
    return wr_histogram_at_rank(histogram, share * (double)histogram->total);
}

#endif
