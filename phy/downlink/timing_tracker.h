/* A station's estimate of the base station's frame timing and carrier, on its own sample clock.
 * Frames may be missed or skipped. */
#ifndef WR_PHY_DOWNLINK_TIMING_TRACKER_H
#define WR_PHY_DOWNLINK_TIMING_TRACKER_H

#include "phy/ofdm/numerology.h"

/* A time between samples, as exact after years as at the start. */
typedef struct {
    int64_t sample;  /* the nearest */
    double fraction; /* from -0.5 to 0.5 */
} wr_instant;

wr_instant wr_instant_after(wr_instant instant, double samples);

typedef struct {
    wr_instant start; /* of the current frame */
    double frame_samples;
    double cfo_subcarriers;
    uint32_t measurements;
    double start_variance;
    double covariance;
    double length_variance;
} wr_timing_tracker;

/* Starts from a coarse acquisition, which the first update replaces. */
wr_timing_tracker wr_timing_tracker_from(const wr_numerology *numerology, int64_t start,
                                         double cfo_subcarriers);

/* Makes a later frame the current one. */
void wr_timing_tracker_predict(wr_timing_tracker *tracker, int64_t frames);

/* `delay_samples` is counted from `start.sample`. */
void wr_timing_tracker_update(wr_timing_tracker *tracker, double delay_samples,
                              double cfo_subcarriers);

#endif
