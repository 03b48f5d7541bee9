/* Decides which codes were sent, and estimates each station's first-path delay, power and
 * carrier frequency offset (CFO). */
#ifndef WR_PHY_RANGING_DETECTOR_USER_ESTIMATES_H
#define WR_PHY_RANGING_DETECTOR_USER_ESTIMATES_H

#include "phy/ranging/detection.h"
#include "phy/ranging/detector/paths.h"

enum { WR_MAX_USERS = 64 }; /* in one opportunity; far more than can be told apart */

typedef struct {
    wr_tones signal;
    float energy;
    float tan_half_phase; /* of its rotation between the windows */
    float delay_samples;
    uint8_t code;
} wr_user_estimate;

typedef struct {
    wr_user_estimate items[WR_MAX_USERS];
    uint32_t count;
} wr_user_estimates;

/* Reports each code that has a path over the threshold once, in the order of the observation's
 * codes, and returns how many there are. `users` is scratch space. */
uint32_t wr_user_estimates_report(wr_user_estimates *users, const wr_paths *paths,
                                  wr_detection detections[WR_MAX_USERS]);

#endif
