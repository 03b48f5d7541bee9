#include "analysis/histogram.h"

#include <math.h>
#include <stdlib.h>

enum { HALF_OF_EXACT = 1 << 15 };

void wr_histogram_free(wr_histogram *histogram)
{
    free(histogram->bins.items);
}

static size_t bin_of(uint32_t value)
{
    size_t skipped = 0;
    for (; value >= 2 * HALF_OF_EXACT; value /= 2) {
        skipped += HALF_OF_EXACT;
    }
    return skipped + value;
}

double wr_histogram_value_of(size_t bin)
{
    const size_t halvings = bin < HALF_OF_EXACT ? 0 : bin / HALF_OF_EXACT - 1;
    return ldexp((double)(bin - halvings * HALF_OF_EXACT), (int)halvings);
}

static void add(wr_histogram *histogram, size_t bin, uint64_t count)
{
    if (WR_RESERVE(histogram->bins, bin + 1)) {
        histogram->bins.count = bin < histogram->bins.count ? histogram->bins.count : bin + 1;
        histogram->bins.items[bin] += count;
        histogram->total += count;
    }
}

void wr_histogram_count(wr_histogram *histogram, uint32_t value)
{
    add(histogram, bin_of(value), 1);
    histogram->max = value > histogram->max ? value : histogram->max;
}

void wr_histogram_absorb(wr_histogram *sum, wr_histogram *more)
{
    for (size_t bin = more->bins.count; bin-- > 0;) {
        add(sum, bin, more->bins.items[bin]);
        more->bins.items[bin] = 0;
    }
    sum->max = more->max > sum->max ? more->max : sum->max;
    more->bins.count = more->total = more->max = 0;
}

double wr_histogram_quantile(const wr_histogram *histogram, double share)
{
    /* The margin keeps 0.95 * 20 from being just above 19. */
    const double wanted = share * (double)histogram->total * (1 - 1e-15);
    uint64_t seen = 0;
    for (size_t bin = 0; bin < histogram->bins.count; bin++) {
        seen += histogram->bins.items[bin];
        if (seen > 0 && (double)seen >= wanted) {
            return bin + 1 == histogram->bins.count ? histogram->max : wr_histogram_value_of(bin);
        }
    }
    return NAN;
}
