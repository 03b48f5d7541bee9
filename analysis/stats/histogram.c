/* A log-linear histogram, and nearest-rank quantiles from it. */
#include "analysis/stats/histogram.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

enum { HALF_OF_EXACT = WR_HISTOGRAM_EXACT / 2 };

void wr_histogram_free(wr_histogram *histogram)
{
    free(histogram->bins.items);
}

void wr_histogram_clear(wr_histogram *histogram)
{
    if (histogram->bins.count > 0) {
        memset(histogram->bins.items, 0, histogram->bins.count * sizeof *histogram->bins.items);
    }
    histogram->bins.count = histogram->total = histogram->max = 0;
}

static size_t bin_of(uint32_t value)
{
    size_t skipped = 0;
    for (; value >= WR_HISTOGRAM_EXACT; value /= 2) {
        skipped += HALF_OF_EXACT;
    }
    return skipped + value;
}

double wr_histogram_value_of(size_t bin)
{
    const size_t halvings = bin < HALF_OF_EXACT ? 0 : bin / HALF_OF_EXACT - 1;
    return ldexp((double)(bin - halvings * HALF_OF_EXACT), (int)halvings);
}

static bool extend(wr_histogram *histogram, size_t bins, uint32_t max)
{
    if (!WR_RESERVE(histogram->bins, bins)) {
        return false;
    }
    histogram->bins.count = bins > histogram->bins.count ? bins : histogram->bins.count;
    histogram->max = max > histogram->max ? max : histogram->max;
    return true;
}

void wr_histogram_count_any(wr_histogram *histogram, uint32_t value)
{
    const size_t bin = bin_of(value);
    if (extend(histogram, bin + 1, value)) {
        histogram->bins.items[bin]++;
        histogram->total++;
    }
}

void wr_histogram_count_zeros(wr_histogram *histogram, uint64_t zeros)
{
    if (zeros == 0) {
        return;
    }
    wr_histogram_count_any(histogram, 0);
    if (!histogram->bins.failed) {
        histogram->bins.items[0] += zeros - 1;
        histogram->total += zeros - 1;
    }
}

void wr_histogram_add(wr_histogram *sum, const wr_histogram *more)
{
    const size_t bins = more->bins.count;
    if (extend(sum, bins, more->max)) {
        for (size_t bin = 0; bin < bins; bin++) {
            sum->bins.items[bin] += more->bins.items[bin];
        }
        sum->total += more->total;
    }
}

double wr_histogram_at_rank(const wr_histogram *histogram, double rank)
{
    /* The margin keeps 0.95 * 20 from being just above 19. */
    const double wanted = rank * (1 - 1e-15);
    uint64_t seen = 0;
    for (size_t bin = 0; bin < histogram->bins.count; bin++) {
        seen += histogram->bins.items[bin];
        if (seen > 0 && (double)seen >= wanted) {
            return bin + 1 == histogram->bins.count ? histogram->max : wr_histogram_value_of(bin);
        }
    }
    return NAN;
}
