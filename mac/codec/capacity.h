/* The capacity of one frame, in downlink bits and uplink slots, as the scheduler fills it. */
#ifndef WR_MAC_CODEC_CAPACITY_H
#define WR_MAC_CODEC_CAPACITY_H

#include "mac/frame.h"
#include "phy/coding/format.h"

/* The room that is left while a frame is being filled. */
typedef struct {
    int64_t downlink_bits;
    int64_t uplink_slots;
    int64_t answers; /* to codes */
    wr_burst_format uplink_format;
} wr_capacity;

/* The state machines size a grant for QPSK 1/2. On the air it takes this many slots. */
static inline uint32_t wr_grant_air_slots(wr_burst_format format, uint32_t slots)
{
    return wr_burst_slots(format, slots * WR_SLOT_BYTES);
}

/* A frame that has the descriptors goes at QPSK 1/2, which stations can read without them. */
static inline wr_burst_format wr_downlink_format(const wr_cell_formats *formats, bool has_ucd)
{
    return (wr_burst_format){.profile = has_ucd ? WR_QPSK_1_2 : formats->downlink.profile,
                             .repetition = formats->downlink.repetition};
}

/* The uplink slots beside the ranging channels. */
uint32_t wr_uplink_data_slots(const wr_numerology *numerology, uint32_t ranging_channels);

/* What is left beside the FCH, the maps' fixed parts and any descriptors in `downlink`. */
wr_capacity wr_capacity_of(const wr_numerology *numerology, const wr_cell_formats *formats,
                           uint32_t ranging_channels, const wr_downlink *downlink);

/* Takes the room for a message, a grant or both if there is enough for all, and else none. Either
 * may be NULL. */
bool wr_capacity_take(wr_capacity *room, const wr_message *message, const wr_grant *grant);

/* The same, and then adds them to the downlink. */
bool wr_downlink_add(wr_downlink *downlink, wr_capacity *room, const wr_message *message,
                     const wr_grant *grant);

#endif
