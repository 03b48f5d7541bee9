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

wr_bytes wr_frame_bursts_read(const wr_frame_header *header, wr_downlink_demodulator *demodulator,
                              wr_burst_profile fast_profile, uint8_t bytes[WR_MAX_DOWNLINK_BYTES])
{
    size_t count = 0;
    for (uint32_t i = 0; i < header->map.burst_count; i++) {
        const wr_dl_burst *listed = &header->map.bursts[i];
        const wr_downlink_burst burst =
            wr_place_dl_burst(listed, listed->diuc == WR_FAST_DIUC ? fast_profile : WR_QPSK_1_2);
        if (listed->diuc <= WR_FAST_DIUC &&
            wr_burst_bytes(burst.format, burst.slots) <= WR_MAX_DOWNLINK_BYTES - count) {
            count += wr_downlink_demodulator_read(demodulator, &burst, bytes + count);
        }
    }
    return (wr_bytes){bytes, count};
}
