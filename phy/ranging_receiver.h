/* Finds the ranging codes in one uplink, from its samples alone. */
#ifndef WR_PHY_RANGING_RECEIVER_H
#define WR_PHY_RANGING_RECEIVER_H

#include <stddef.h>

#include "phy/numerology.h"
#include "phy/sample.h"
#include "phy/simd/simd.h"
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

/* The result is valid until the next search. `uplink` runs from the start of the uplink to the end
 * of the frame. There is at most one search for each symbol of each ranging channel; one that does
 * not fit the uplink hears nothing. A one-symbol segment is searched from -16 to 32 samples, and
 * shows no frequency error: its frequency_sigma_hz is INFINITY. */
wr_detections wr_ranging_receiver_search(wr_ranging_receiver *receiver, const wr_sample *uplink,
                                         const wr_ranging_search *searches, size_t count);

#endif
