/* The error rate of a range of bytes, by EESM over each FEC block's own subcarriers. */
#include "phy/abstraction/downlink_blocks.h"

void wr_subchannel_tones_init(wr_subchannel_tones *tones, uint32_t preamble_index)
{
    wr_preamble preamble;
    wr_preamble_init(&preamble, preamble_index);
    wr_downlink_layout layout;
    wr_downlink_layout_init(&layout, &preamble);
    *tones = (wr_subchannel_tones){0};
    for (uint32_t symbol = 0; symbol < WR_DOWNLINK_SLOT_SYMBOLS; symbol++) {
        for (uint32_t subchannel = 0; subchannel < WR_DOWNLINK_SUBCHANNELS; subchannel++) {
            for (uint32_t i = 0; i < WR_SLOT_TONES; i++) {
                const uint32_t subcarrier = layout.subcarriers[symbol][subchannel][i];
                tones->counts[subchannel].at[subcarrier * WR_BAND_TONES / WR_USED_SUBCARRIERS]++;
            }
        }
    }
}

static wr_band tones_of_block(const wr_subchannel_tones *tones, wr_burst_format format,
                              uint32_t block)
{
    const uint32_t slots = wr_burst_slots(format, WR_BLER_BLOCK_BYTES);
    wr_band sum = {0};
    for (uint32_t slot = block * slots; slot < (block + 1) * slots; slot++) {
        for (uint32_t k = 0; k < WR_BAND_TONES; k++) {
            sum.at[k] += tones->counts[slot % WR_DOWNLINK_SUBCHANNELS].at[k];
        }
    }
    return sum;
}

/* All FEC blocks are taken to be of the largest size, though a burst's last two may be shorter. */
double wr_burst_range_bler(const wr_subchannel_tones *tones, const wr_bler_curve *curve,
                           const wr_band *sinrs, wr_burst_range range)
{
    const uint32_t end = range.offset + range.bytes;
    double survival = 1;
    for (uint32_t first = range.offset; first < end;) {
        const uint32_t block = first / WR_BLER_BLOCK_BYTES;
        const uint32_t block_end = (block + 1) * WR_BLER_BLOCK_BYTES;
        const uint32_t bytes = (block_end < end ? block_end : end) - first;
        const wr_band weights = tones_of_block(tones, range.format, block);
        const double sinr_db = wr_weighted_eesm_db(sinrs, &weights, curve->eesm_beta);
        survival *= 1 - wr_bler_at(curve, sinr_db, bytes);
        first += bytes;
    }
    return 1 - survival;
}
