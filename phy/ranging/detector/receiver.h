/* The base station's ranging receiver: finds the CDMA ranging codes (IEEE 802.16e, 8.4.7) in one
 * uplink, from its samples alone. Each opportunity goes through these stages:
 *
 *   fft_windows.c      samples to the 144 tones of the ranging channel
 *   cfar.c             the threshold for a constant false-alarm rate
 *   peak_search.c      a matched filter for every code and delay
 *   message_passing.c  soft successive interference cancellation, by approximate message passing
 *   user_estimates.c   the decision, and each code's delay, power and CFO
 *
 * multiuser.c repeats the peak search and the cancellation. correlator.c is the conventional
 * detector, which does not cancel. */
#ifndef WR_PHY_RANGING_DETECTOR_RECEIVER_H
#define WR_PHY_RANGING_DETECTOR_RECEIVER_H

#include <stddef.h>

#include "phy/ofdm/sample.h"
#include "phy/ranging/deadline.h"
#include "phy/ranging/detection.h"
#include "phy/ranging/detector/observation.h"
#include "phy/ranging/opportunity.h"
#include "util/simd.h"
#include "wirange/error.h"

/* Half of the 0.1% that the detector is required to stay under. */
#define WR_DEFAULT_FALSE_ALARM_RATE 5e-4

typedef enum { WR_DETECTOR_MULTIUSER, WR_DETECTOR_CORRELATOR } wr_detector_kind;

typedef struct {
    const wr_numerology *numerology;
    uint32_t perm_base;
    wr_detector_kind detector;
    double max_delay_samples; /* the round trip to the edge of the cell; at most 960 */
    double false_alarm_rate;  /* per opportunity that holds only noise */
    uint32_t threads;         /* share the opportunities; the result does not depend on it */
    wr_simd simd;
} wr_ranging_receiver_config;

typedef struct wr_ranging_receiver wr_ranging_receiver;

wr_ranging_receiver *wr_ranging_receiver_create(const wr_ranging_receiver_config *config,
                                                wr_error *error);
void wr_ranging_receiver_destroy(wr_ranging_receiver *receiver);

const wr_ranging_receiver_config *
wr_ranging_receiver_config_of(const wr_ranging_receiver *receiver);

/* It is asked before each segment of all later searches, from any of the receiver's threads. */
void wr_ranging_receiver_set_deadline(wr_ranging_receiver *receiver, wr_deadline *deadline);

/* What a search would give its detector for one segment of a transmission. False if nothing. */
bool wr_ranging_receiver_observe(wr_ranging_receiver *receiver, const wr_sample *uplink,
                                 const wr_ranging_search *search, uint32_t position,
                                 wr_observation *observation);

/* The result is valid until the next search. `uplink` runs from the start of the uplink to the end
 * of the frame. There is at most one search for each symbol of each ranging channel; one that does
 * not fit the uplink finds nothing. A one-symbol segment is searched from -16 to 32 samples, and
 * shows no frequency error: its frequency_sigma_hz is INFINITY. */
wr_detections wr_ranging_receiver_search(wr_ranging_receiver *receiver, const wr_sample *uplink,
                                         const wr_ranging_search *searches, size_t count);

#endif
