/* The FCH and the DL-MAP of a frame that was found, which say its number and where the rest is. */
#ifndef WR_EMU_AIR_FRAME_HEAD_H
#define WR_EMU_AIR_FRAME_HEAD_H

#include "emu/air/layout.h"
#include "phy/downlink/demodulator.h"

typedef struct {
    wr_dl_map map;
    uint8_t fch[WR_FCH_BYTES];
    size_t map_byte_count;
    uint8_t map_bytes[UINT8_MAX * WR_SLOT_BYTES];
} wr_frame_head;

/* Turns the demodulator to the frame. False when either does not decode. */
bool wr_frame_head_read(wr_frame_head *head, wr_downlink_demodulator *demodulator,
                        const wr_found_frame *frame);

#endif
