/* Recognises a sample slip: a sudden shift of the whole channel impulse response, as when a radio
 * loses or repeats samples without saying so. The timing tracker alone would take it for a run of
 * bad measurements, and need hundreds of frames to follow. */
#ifndef WR_PHY_DOWNLINK_SLIP_DETECTOR_H
#define WR_PHY_DOWNLINK_SLIP_DETECTOR_H

#include "phy/downlink/fine_sync.h"

/* Zeroed, it knows nothing of the channel and finds no slip. */
typedef struct {
    uint32_t frames;
    bool has_just_slipped;
    float mean_power[WR_PROFILE_SAMPLES];
} wr_slip_detector;

/* By how many samples the frame came later than it should have, or 0. A shift within
 * `tolerance_samples`, or of one sample, is no slip. */
int32_t wr_slip_detector_run(wr_slip_detector *detector, const wr_delay_profile *profile,
                             double tolerance_samples);

#endif
