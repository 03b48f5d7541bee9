/* A Viterbi decoder's error events are short and nearly independent, so their number in a block is
 * Poisson, with a mean in proportion to its length. The logarithm of that mean is close to linear
 * in decibels, so it is what gets interpolated. */
#include "phy/abstraction/bler.h"

#include <math.h>

static double log_error_events(const wr_bler_curve *curve, uint32_t point)
{
    return log(-log1p(-(double)curve->bler[point]));
}

double wr_bler_at(const wr_bler_curve *curve, double sinr_db, uint32_t bytes)
{
    const double place = (sinr_db - curve->first_snr_db) / WR_BLER_STEP_DB;
    const uint32_t last = curve->count - 1;
    /* Beyond either end, the slope of the last two steps goes on. */
    const uint32_t steps = place >= 0 && place < last ? 1 : 2;
    const uint32_t from = (uint32_t)fmin(fmax(place, 0), last - steps);
    const double start = log_error_events(curve, from);
    const double slope = (log_error_events(curve, from + steps) - start) / steps;
    const double events = exp(start + slope * (place - from)) * bytes / WR_BLER_BLOCK_BYTES;
    return -expm1(-events);
}

double wr_bler_required_snr_db(const wr_bler_curve *curve, double bler)
{
    uint32_t point = 0;
    while (point + 1 < curve->count && curve->bler[point] > bler) {
        point++;
    }
    return curve->first_snr_db + WR_BLER_STEP_DB * point;
}
