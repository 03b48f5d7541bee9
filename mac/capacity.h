/* How much one frame holds at QPSK 1/2. */
#ifndef WR_MAC_CAPACITY_H
#define WR_MAC_CAPACITY_H

#include "mac/frame.h"

/* The room that is left while a frame is being filled. */
typedef struct {
    int64_t downlink_bits;
    int64_t uplink_slots;
    int64_t answers; /* to codes */
} wr_capacity;

/* The uplink slots beside the ranging channels. */
uint32_t wr_uplink_data_slots(const wr_numerology *numerology, uint32_t ranging_channels);

/* What is left beside the FCH, the maps' fixed parts and any descriptors in `downlink`. */
wr_capacity wr_capacity_of(const wr_numerology *numerology, uint32_t ranging_channels,
                           const wr_downlink *downlink);

/* Adds a message, a grant or both to the downlink if there is room for all, and else nothing.
 * Either may be NULL. */
bool wr_downlink_add(wr_downlink *downlink, wr_capacity *room, const wr_message *message,
                     const wr_grant *grant);

#endif
