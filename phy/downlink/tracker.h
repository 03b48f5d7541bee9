/* What a station believes of the base station's frame clock and carrier, on its own sample clock.
 * Timing is a Kalman filter of start and drift, so frames may be missed or skipped. */
#ifndef WR_PHY_DOWNLINK_TRACKER_H
#define WR_PHY_DOWNLINK_TRACKER_H

#include "phy/numerology.h"

/* A time between samples, as exact after years as at the start. */
typedef struct {
    int64_t sample;  /* the nearest */
    double fraction; /* from -0.5 to 0.5 */
} wr_instant;

wr_instant wr_instant_after(wr_instant instant, double samples);

typedef struct {
    wr_instant start; /* of the current frame */
    double frame_samples;
    double offset_subcarriers;
    uint32_t measurements;
    double start_variance;
    double covariance;
    double length_variance;
} wr_tracker;

/* Starts from a rough sighting, which the first measurement replaces. */
wr_tracker wr_tracker_from(const wr_numerology *numerology, int64_t start,
                           double offset_subcarriers);

/* Makes a later frame the current one. */
void wr_tracker_advance(wr_tracker *tracker, int64_t frames);

/* `late_samples` is counted from `start.sample`. */
void wr_tracker_measure(wr_tracker *tracker, double late_samples, double offset_subcarriers);

#endif
