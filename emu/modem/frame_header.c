#include "emu/modem/frame_header.h"

bool wr_frame_header_read(wr_frame_header *header, wr_downlink_demodulator *demodulator,
                          const wr_synchronised_frame *frame)
{
    wr_fch fch;
    wr_downlink_demodulator_begin(demodulator, frame, header->fch);
    if (wr_fch_decode((wr_bytes){header->fch, sizeof header->fch}, &fch) != WR_PARSE_OK ||
        fch.coding != WR_FCH_CONVOLUTIONAL) {
        return false;
    }
    const wr_downlink_burst burst = wr_place_dl_map(&fch);
    header->map_byte_count = wr_downlink_demodulator_read(demodulator, &burst, header->map_bytes);
    wr_pdu pdu;
    return wr_pdu_decode((wr_bytes){header->map_bytes, header->map_byte_count}, &pdu) ==
               WR_PARSE_OK &&
           wr_dl_map_decode(&pdu, &header->map) == WR_PARSE_OK;
}
