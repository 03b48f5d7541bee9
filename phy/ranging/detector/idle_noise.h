/* The false alarms of uplinks in which nobody sends, without running the detector on each.
 *
 * Noise passes the CFAR threshold at the configured rate, so the opportunities in which it does
 * are drawn at random. Only those are searched, in noise that is conditioned on such a peak, and
 * the detector itself decides what it finds. A recording of these uplinks gives the same false
 * alarms when it is searched again. */
#ifndef WR_PHY_RANGING_DETECTOR_IDLE_NOISE_H
#define WR_PHY_RANGING_DETECTOR_IDLE_NOISE_H

#include "phy/ranging/detector/receiver.h"
#include "wirange/rng.h"

typedef struct {
    wr_ranging_receiver *receiver; /* borrowed; each call replaces the result of its last search */
    uint32_t opportunities;        /* the most that a frame has */
    double snr_db;
    wr_rng stream;
} wr_idle_noise_config;

typedef struct wr_idle_noise wr_idle_noise;

wr_idle_noise *wr_idle_noise_create(const wr_idle_noise_config *config, wr_error *error);
void wr_idle_noise_destroy(wr_idle_noise *noise);

/* The first frame from `frame` on that may hold a false alarm. `frame` starts at 0 or later, and
 * never goes back. */
int64_t wr_idle_noise_next_frame(wr_idle_noise *noise, int64_t frame);

/* Both are valid until the next call. */
typedef struct {
    const wr_sample *samples; /* from the start of the uplink to the end of the frame */
    wr_detections heard;
} wr_idle_uplink;

/* The uplink of the frame that wr_idle_noise_next_frame() gave last. */
wr_idle_uplink wr_idle_noise_search(wr_idle_noise *noise, const wr_ranging_search *searches,
                                    size_t count);

/* For a recording, the samples of any other frame: noise in which these searches find nothing. */
const wr_sample *wr_idle_noise_quiet(wr_idle_noise *noise, int64_t frame,
                                     const wr_ranging_search *searches, size_t count);

#endif
