#include "mac/codec/capacity.h"

#include "mac/codec/descriptors.h"
#include "mac/codec/ul_map.h"

enum {
    BURST_IE_BITS = 32,
    CDMA_ALLOCATION_IE_BITS = 60,
    DESCRIPTOR_BITS = 8 * (WR_MAX_UCD_BYTES + WR_DCD_BYTES + WR_PROFILE_TLV_BYTES),
};

uint32_t wr_uplink_data_slots(const wr_numerology *numerology, uint32_t ranging_channels)
{
    return (WR_UPLINK_SUBCHANNELS - WR_RANGING_SUBCHANNELS * ranging_channels) *
           (numerology->uplink_symbols / WR_UPLINK_SLOT_SYMBOLS);
}

wr_capacity wr_capacity_of(const wr_numerology *numerology, const wr_cell_formats *formats,
                           uint32_t ranging_channels, const wr_downlink *downlink)
{
    /* The one downlink burst is a rectangle, so it takes whole slot columns after the first, and
     * the FCH and the DL-MAP have that one to themselves. */
    const uint32_t columns = numerology->downlink_symbols / WR_DOWNLINK_SLOT_SYMBOLS - 1;
    const int64_t bytes = wr_burst_bytes(wr_downlink_format(formats, downlink->has_ucd),
                                         columns * WR_DOWNLINK_SUBCHANNELS);
    return (wr_capacity){
        .downlink_bits = 8 * bytes - wr_ul_map_overhead_bits(numerology, &downlink->map.regions) -
                         (downlink->has_ucd ? DESCRIPTOR_BITS : 0),
        .uplink_slots = wr_uplink_data_slots(numerology, ranging_channels),
        .answers = INT64_MAX,
        .uplink_format = formats->uplink,
    };
}

bool wr_capacity_take(wr_capacity *room, const wr_message *message, const wr_grant *grant)
{
    int64_t bits = message != NULL ? 8 * wr_message_bytes(message) : 0;
    const int64_t slots = grant != NULL ? wr_grant_air_slots(room->uplink_format, grant->slots) : 0;
    if (grant != NULL) {
        bits += grant->cid == WR_BROADCAST_CID ? CDMA_ALLOCATION_IE_BITS : BURST_IE_BITS;
    }
    if (bits > room->downlink_bits || slots > room->uplink_slots) {
        return false;
    }
    room->downlink_bits -= bits;
    room->uplink_slots -= slots;
    return true;
}

bool wr_downlink_add(wr_downlink *downlink, wr_capacity *room, const wr_message *message,
                     const wr_grant *grant)
{
    if (!wr_capacity_take(room, message, grant)) {
        return false;
    }
    if (message != NULL) {
        WR_PUSH(downlink->messages, *message);
    }
    if (grant != NULL) {
        WR_PUSH(downlink->map.grants, *grant);
    }
    return true;
}
