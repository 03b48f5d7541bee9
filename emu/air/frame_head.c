#include "emu/air/frame_head.h"

bool wr_frame_head_read(wr_frame_head *head, wr_downlink_demodulator *demodulator,
                        const wr_found_frame *frame)
{
    wr_fch fch;
    wr_downlink_demodulator_begin(demodulator, frame, head->fch);
    if (wr_fch_decode((wr_bytes){head->fch, sizeof head->fch}, &fch) != WR_PARSE_OK ||
        fch.coding != WR_FCH_CONVOLUTIONAL) {
        return false;
    }
    const wr_downlink_burst burst = wr_place_dl_map(&fch);
    head->map_byte_count = wr_downlink_demodulator_read(demodulator, &burst, head->map_bytes);
    wr_pdu pdu;
    return wr_pdu_decode((wr_bytes){head->map_bytes, head->map_byte_count}, &pdu) == WR_PARSE_OK &&
           wr_dl_map_decode(&pdu, &head->map) == WR_PARSE_OK;
}
