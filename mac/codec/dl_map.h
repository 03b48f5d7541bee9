/* The frame control header (FCH) and the DL-MAP, which tell a station where the downlink's
 * bursts are. */
#ifndef WR_MAC_CODEC_DL_MAP_H
#define WR_MAC_CODEC_DL_MAP_H

#include "mac/codec/pdu.h"

enum { WR_DL_MAP_TYPE = 2 };

enum {
    WR_FCH_BYTES = 3, /* the modem sends them twice */
    WR_ALL_SUBCHANNEL_GROUPS = 0x3F,
    WR_FCH_CONVOLUTIONAL = 0,
    WR_FRAME_NUMBERS = 1 << 24,
    WR_MAX_DL_BURSTS = 16,
    WR_ONE_BURST_DL_MAP_BYTES = 28,
};

typedef struct {
    uint8_t subchannel_groups; /* six bits, of which group 0 is the highest */
    uint8_t repetition;        /* of the DL-MAP: 1, 2, 4 or 6 */
    uint8_t coding;            /* of the DL-MAP */
    uint8_t dl_map_slots;      /* with the repeats */
} wr_fch;

size_t wr_fch_encode(const wr_fch *fch, uint8_t *out, size_t capacity);

/* The FCH has no checksum: only what is implausible can be caught. */
wr_parse wr_fch_decode(wr_bytes bytes, wr_fch *fch);

typedef struct {
    uint8_t diuc;
    uint8_t symbol; /* the preamble is symbol 0 */
    uint8_t subchannel;
    uint8_t symbols;
    uint8_t subchannels;
    uint8_t boosting;   /* as on the air; 0 is none */
    uint8_t repetition; /* 1, 2, 4 or 6 */
} wr_dl_burst;

typedef struct {
    uint32_t frame_number; /* below WR_FRAME_NUMBERS */
    uint8_t dcd_count;
    uint64_t bs_id;
    uint8_t symbols; /* with the preamble */
    uint32_t burst_count;
    wr_dl_burst bursts[WR_MAX_DL_BURSTS];
} wr_dl_map;

static inline uint32_t wr_frame_number(int64_t frame)
{
    return (uint32_t)((uint64_t)frame % WR_FRAME_NUMBERS);
}

size_t wr_dl_map_encode(const wr_dl_map *map, uint8_t *out, size_t capacity);

/* Every burst of a decoded map lies within its `symbols` and the downlink's subchannels. */
wr_parse wr_dl_map_decode(const wr_pdu *pdu, wr_dl_map *map);

#endif
