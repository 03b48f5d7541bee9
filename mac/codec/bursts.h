/* Encodes and decodes whole bursts of MAC PDUs, from and to the structs that the state machines
 * exchange. Beside this, a modem needs only dl_map.h, and wr_message_encode() for a station's
 * burst. */
#ifndef WR_MAC_CODEC_BURSTS_H
#define WR_MAC_CODEC_BURSTS_H

#include "mac/codec/descriptors.h"
#include "mac/codec/ul_map.h"

/* The physical parameters that the maps and descriptors carry, beyond the state machine's own. */
typedef struct {
    const wr_numerology *numerology;
    uint32_t latency_frames;
    uint32_t frequency_khz;
    wr_cell_formats formats;
} wr_cell_parameters;

wr_ul_subframe wr_cell_ul_subframe(const wr_cell_parameters *cell, const wr_ul_map *map);

/* The UL-MAP, then the DCD and the UCD if `has_ucd`, then the messages. The caller fills the last
 * slots with WR_PADDING_BYTE. */
size_t wr_downlink_encode(const wr_downlink *downlink, const wr_cell_parameters *cell, uint8_t *out,
                          size_t capacity);

/* The PDUs of a burst, counted by their wr_parse result. A run of damaged bytes counts once. */
typedef struct {
    uint32_t counts[WR_PARSE_COUNT];
} wr_pdu_counts;

typedef struct {
    wr_pdu_counts pdus;
    bool has_ul_map;
    bool has_dcd;
    wr_ul_subframe subframe;
    wr_dcd dcd;
} wr_downlink_report;

/* Replaces all of `downlink` but its frame with what survived; with no UL-MAP there are no regions
 * and no grants. Its arrays keep their memory, and say whether they ran out of it. */
wr_downlink_report wr_downlink_decode(wr_bytes burst, wr_downlink *downlink);

/* Appends the messages of one burst. */
wr_pdu_counts wr_uplink_decode(wr_bytes burst, wr_heard_uplink *uplink);

#endif
