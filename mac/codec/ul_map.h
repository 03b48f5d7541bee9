/* The UL-MAP, with our Emergency_Ranging_IE, as one whole PDU. */
#ifndef WR_MAC_CODEC_UL_MAP_H
#define WR_MAC_CODEC_UL_MAP_H

#include "mac/codec/pdu.h"
#include "mac/frame.h"

enum { WR_UL_MAP_TYPE = 3 };

/* Each ranging channel has six slots in a row, and so at most three gaps between its regions. */
enum { WR_MAX_SAFETY_ZONES = 3 * WR_MAX_RANGING_CHANNELS };

typedef struct {
    uint8_t symbol;
    uint8_t subchannel;
    uint8_t symbols;
    uint8_t subchannels;
} wr_ul_rectangle;

/* The uplink subframe as a UL-MAP describes it: all that the map says beyond the wr_ul_map that the
 * state machines see. */
typedef struct {
    uint32_t start_ps; /* from the start of the frame that carries the map to that of the uplink */
    uint8_t symbols;
    uint8_t repetition_code; /* of every grant */
    uint8_t safety_zone_count;
    wr_ul_rectangle safety_zones[WR_MAX_SAFETY_ZONES]; /* data slots step over them */
} wr_ul_subframe;

/* Its safety zones cover the slots of the ranging channels that no public region touches. So a
 * station that skips the Emergency_Ranging_IE still finds the first data slot where it is. */
wr_ul_subframe wr_ul_subframe_of(const wr_numerology *numerology, uint32_t latency_frames,
                                 const wr_ranging_regions *regions);

/* The grants start at symbol 0 of this subchannel, the first above the ranging channels. */
uint32_t wr_first_data_subchannel(const wr_ranging_regions *regions);

/* The most that the PDU takes beside the IEs of its grants. */
uint32_t wr_ul_map_overhead_bits(const wr_numerology *numerology,
                                 const wr_ranging_regions *regions);

size_t wr_ul_map_encode(const wr_ul_map *map, const wr_ul_subframe *subframe, uint8_t *out,
                        size_t capacity);

/* Leaves no regions and no grants. */
void wr_ul_map_clear(wr_ul_map *map);

/* Replaces what `map` held, and keeps its memory. The regions of a decoded map lie within the
 * subframe's symbols, and its grants fit above them. After a fault it has neither. */
wr_parse wr_ul_map_decode(const wr_pdu *pdu, wr_ul_map *map, wr_ul_subframe *subframe);

#endif
