/* The front end of a receiver that has no preamble to go by: it removes DC and tones from an
 * uplink, and learns from the ranging codes whether I and Q are swapped. */
#ifndef WR_PHY_UPLINK_FRONT_END_H
#define WR_PHY_UPLINK_FRONT_END_H

#include "phy/frontend/findings.h"
#include "phy/ofdm/span.h"
#include "phy/ranging/detector/receiver.h"

typedef struct wr_uplink_front_end wr_uplink_front_end;

wr_uplink_front_end *wr_uplink_front_end_create(const wr_numerology *numerology, wr_error *error);
void wr_uplink_front_end_destroy(wr_uplink_front_end *front_end);

/* wr_ranging_receiver_search() on the cleaned uplink. `*uplink` is then that one, which is valid
 * until the next call. */
wr_detections wr_uplink_front_end_search(wr_uplink_front_end *front_end,
                                         wr_ranging_receiver *receiver, const wr_sample **uplink,
                                         const wr_ranging_search *searches, size_t count);

const wr_findings *wr_uplink_front_end_findings(const wr_uplink_front_end *front_end);

#endif
