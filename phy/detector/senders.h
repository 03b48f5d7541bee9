/* Turns paths into stations: first-path delay, power and frequency error. */
#ifndef WR_PHY_DETECTOR_SENDERS_H
#define WR_PHY_DETECTOR_SENDERS_H

#include "phy/detector/paths.h"

enum { WR_MAX_SENDERS = 64 }; /* in one opportunity; far more than can be told apart */

typedef struct {
    wr_tones signal;
    float energy;
    float turn; /* the tangent of half its phase change between the windows */
    float delay_samples;
    uint8_t code;
} wr_sender;

typedef struct {
    wr_sender items[WR_MAX_SENDERS];
    uint32_t count;
} wr_senders;

/* Reports each code that has a path over the threshold once, in the order of the observation's
 * codes, and returns how many there are. `senders` is scratch space. */
uint32_t wr_senders_report(wr_senders *senders, const wr_paths *paths,
                           wr_detection detections[WR_MAX_SENDERS]);

#endif
