/* Decodes a frame's FCH and DL-MAP, which give its number and the positions of its bursts. */
#ifndef WR_EMU_MODEM_FRAME_HEADER_H
#define WR_EMU_MODEM_FRAME_HEADER_H

#include "emu/modem/allocations.h"
#include "phy/downlink/demodulator.h"

typedef struct {
    wr_dl_map map;
    uint8_t fch[WR_FCH_BYTES];
    size_t map_byte_count;
    uint8_t map_bytes[UINT8_MAX * WR_SLOT_BYTES];
} wr_frame_header;

/* Starts the demodulator on the frame. False when either does not decode. */
bool wr_frame_header_read(wr_frame_header *header, wr_downlink_demodulator *demodulator,
                          const wr_synchronised_frame *frame);

/* After the header: all the bursts that a station can read, one after the other. */
wr_bytes wr_frame_bursts_read(const wr_frame_header *header, wr_downlink_demodulator *demodulator,
                              wr_burst_profile fast_profile, uint8_t bytes[WR_MAX_DOWNLINK_BYTES]);

#endif
