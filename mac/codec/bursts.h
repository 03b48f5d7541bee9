/* Whole bursts to and from what the state machines exchange. This is all that a modem needs,
 * beside the FCH and the DL-MAP, and wr_message_encode() for a station's burst. */
#ifndef WR_MAC_CODEC_BURSTS_H
#define WR_MAC_CODEC_BURSTS_H

#include "mac/codec/descriptors.h"
#include "mac/codec/ul_map.h"

/* What the base station's messages say that its state machine does not know. */
typedef struct {
    const wr_numerology *numerology;
    uint32_t latency_frames;
    uint32_t frequency_khz;
    wr_cell_formats formats;
} wr_cell_facts;

wr_ul_outline wr_cell_outline(const wr_cell_facts *cell, const wr_ul_map *map);

/* The UL-MAP, then the DCD and the UCD if `has_ucd`, then the messages. The caller fills the last
 * slots with WR_PADDING_BYTE. */
size_t wr_downlink_encode(const wr_downlink *downlink, const wr_cell_facts *cell, uint8_t *out,
                          size_t capacity);

/* How the PDUs of a burst fared, by wr_parse. A stretch of damage counts once. */
typedef struct {
    uint32_t counts[WR_PARSE_COUNT];
} wr_burst_tally;

typedef struct {
    wr_burst_tally tally;
    bool has_ul_map;
    bool has_dcd;
    wr_ul_outline outline;
    wr_dcd dcd;
} wr_downlink_report;

/* Replaces all of `downlink` but its frame with what survived; with no UL-MAP there are no regions
 * and no grants. Its arrays keep their memory, and say whether they ran out of it. */
wr_downlink_report wr_downlink_decode(wr_bytes burst, wr_downlink *downlink);

/* Appends the messages of one burst. */
wr_burst_tally wr_uplink_decode(wr_bytes burst, wr_heard_uplink *uplink);

#endif
