/* Which subcarriers make up an uplink PUSC subchannel (IEEE 802.16e, 8.4.6.2). A tone is a
 * subcarrier counted from DC, negative below it. */
#ifndef WR_PHY_OFDM_UPLINK_TILES_H
#define WR_PHY_OFDM_UPLINK_TILES_H

#include "phy/ofdm/numerology.h"

enum {
    WR_TILE_TONES = 4,
    WR_SUBCHANNEL_TILES = 6,
    WR_UPLINK_TILES = WR_UPLINK_SUBCHANNELS * WR_SUBCHANNEL_TILES,
    WR_RANGING_TILES = WR_RANGING_SUBCHANNELS * WR_SUBCHANNEL_TILES,
};

/* Tile `index`, 0 to 5, of a subchannel. Tiles are numbered upward from the left guard. */
uint32_t wr_uplink_tile(uint32_t perm_base, uint32_t subchannel, uint32_t index);
int32_t wr_tile_first_tone(uint32_t tile);

/* The tones that carry a code's chips, in the chips' order, which is rising frequency. */
void wr_ranging_channel_tones(uint32_t perm_base, uint32_t channel, int32_t tones[WR_CODE_CHIPS]);

static inline uint32_t wr_fft_bin(int32_t tone)
{
    return (uint32_t)tone % WR_FFT_POINTS;
}

#endif
