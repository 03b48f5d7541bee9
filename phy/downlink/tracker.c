#include "phy/downlink/tracker.h"

#include <math.h>

/* Standard deviations. The first path comes and goes in fading, by a few samples. */
static const double MEASUREMENT_SAMPLES = 2;
static const double SIGHTING_SAMPLES = 1000;
static const double CLOCK_ERROR = 20e-6;
static const double LENGTH_WANDER_SAMPLES = 3e-4; /* in a frame: 0.08 ppm in a second */

/* Long enough to average out Doppler shifts, short enough for a crystal that is warming up. */
enum { CARRIER_MEMORY_FRAMES = 16 };

wr_instant wr_instant_after(wr_instant instant, double samples)
{
    const double whole = rint(instant.fraction + samples);
    return (wr_instant){instant.sample + (int64_t)whole, instant.fraction + samples - whole};
}

wr_tracker wr_tracker_from(const wr_numerology *numerology, int64_t start,
                           double offset_subcarriers)
{
    return (wr_tracker){
        .start = {start, 0},
        .frame_samples = numerology->frame_samples,
        .offset_subcarriers = offset_subcarriers,
        .start_variance = pow(SIGHTING_SAMPLES, 2),
        .length_variance = pow(CLOCK_ERROR * numerology->frame_samples, 2),
    };
}

void wr_tracker_advance(wr_tracker *tracker, int64_t frames)
{
    const double n = (double)frames;
    const double wander = n * pow(LENGTH_WANDER_SAMPLES, 2);
    tracker->start = wr_instant_after(tracker->start, n * tracker->frame_samples);
    tracker->start_variance +=
        n * (2 * tracker->covariance + n * (tracker->length_variance + wander / 3));
    tracker->covariance += n * (tracker->length_variance + wander / 2);
    tracker->length_variance += wander;
}

void wr_tracker_measure(wr_tracker *tracker, double late_samples, double offset_subcarriers)
{
    const double surprise = late_samples - tracker->start.fraction;
    const double variance = tracker->start_variance + pow(MEASUREMENT_SAMPLES, 2);
    const double start_gain = tracker->start_variance / variance;
    const double length_gain = tracker->covariance / variance;
    tracker->start = wr_instant_after(tracker->start, start_gain * surprise);
    tracker->frame_samples += length_gain * surprise;
    tracker->length_variance -= length_gain * tracker->covariance;
    tracker->covariance *= 1 - start_gain;
    tracker->start_variance *= 1 - start_gain;

    tracker->measurements += tracker->measurements < CARRIER_MEMORY_FRAMES;
    tracker->offset_subcarriers +=
        (offset_subcarriers - tracker->offset_subcarriers) / tracker->measurements;
}
