/* A two-state Kalman filter of the frame's start and its length, which gives the sampling
 * frequency offset. The CFO is a running mean at first, and then an exponentially weighted
 * moving average (EWMA). */
#include "phy/downlink/timing_tracker.h"

#include <math.h>

/* Standard deviations. The first path comes and goes in fading, by a few samples. */
static const double MEASUREMENT_SAMPLES = 2;
static const double ACQUISITION_SAMPLES = 1000;
static const double CLOCK_ERROR = 20e-6;
static const double LENGTH_WANDER_SAMPLES = 3e-4; /* in a frame: 0.08 ppm in a second */

/* Long enough to average out Doppler shifts, short enough for a crystal that is warming up. */
enum { CFO_AVERAGING_FRAMES = 16 };

wr_instant wr_instant_after(wr_instant instant, double samples)
{
    const double whole = rint(instant.fraction + samples);
    return (wr_instant){instant.sample + (int64_t)whole, instant.fraction + samples - whole};
}

wr_timing_tracker wr_timing_tracker_from(const wr_numerology *numerology, int64_t start,
                                         double cfo_subcarriers)
{
    return (wr_timing_tracker){
        .start = {start, 0},
        .frame_samples = numerology->frame_samples,
        .cfo_subcarriers = cfo_subcarriers,
        .start_variance = pow(ACQUISITION_SAMPLES, 2),
        .length_variance = pow(CLOCK_ERROR * numerology->frame_samples, 2),
    };
}

void wr_timing_tracker_predict(wr_timing_tracker *tracker, int64_t frames)
{
    const double n = (double)frames;
    const double process_noise = n * pow(LENGTH_WANDER_SAMPLES, 2);
    tracker->start = wr_instant_after(tracker->start, n * tracker->frame_samples);
    tracker->start_variance +=
        n * (2 * tracker->covariance + n * (tracker->length_variance + process_noise / 3));
    tracker->covariance += n * (tracker->length_variance + process_noise / 2);
    tracker->length_variance += process_noise;
}

void wr_timing_tracker_update(wr_timing_tracker *tracker, double delay_samples,
                              double cfo_subcarriers)
{
    const double innovation = delay_samples - tracker->start.fraction;
    const double variance = tracker->start_variance + pow(MEASUREMENT_SAMPLES, 2);
    const double start_gain = tracker->start_variance / variance;
    const double length_gain = tracker->covariance / variance;
    tracker->start = wr_instant_after(tracker->start, start_gain * innovation);
    tracker->frame_samples += length_gain * innovation;
    tracker->length_variance -= length_gain * tracker->covariance;
    tracker->covariance *= 1 - start_gain;
    tracker->start_variance *= 1 - start_gain;

    tracker->measurements += tracker->measurements < CFO_AVERAGING_FRAMES;
    tracker->cfo_subcarriers +=
        (cfo_subcarriers - tracker->cfo_subcarriers) / tracker->measurements;
}
