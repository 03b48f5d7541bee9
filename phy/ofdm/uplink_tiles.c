/* The uplink PUSC tile permutation (IEEE 802.16e, 8.4.6.2). */
#include "phy/ofdm/uplink_tiles.h"

static const uint8_t TILE_PERMUTATION[WR_UPLINK_SUBCHANNELS] = {
    11, 19, 12, 32, 33, 9,  30, 7,  4,  2,  13, 8,  17, 23, 27, 5,  15, 34,
    22, 14, 21, 1,  0,  24, 3,  26, 29, 31, 20, 25, 16, 10, 6,  28, 18,
};

uint32_t wr_uplink_tile(uint32_t perm_base, uint32_t subchannel, uint32_t index)
{
    const uint32_t permuted = TILE_PERMUTATION[(subchannel + index) % WR_UPLINK_SUBCHANNELS];
    return WR_UPLINK_SUBCHANNELS * index + (permuted + perm_base) % WR_UPLINK_SUBCHANNELS;
}

int32_t wr_tile_first_tone(uint32_t tile)
{
    const int32_t tone = ((int32_t)tile - WR_UPLINK_TILES / 2) * WR_TILE_TONES;
    return tone < 0 ? tone : tone + 1; /* DC is skipped */
}

void wr_ranging_channel_tones(uint32_t perm_base, uint32_t channel, int32_t tones[WR_CODE_CHIPS])
{
    bool used[WR_UPLINK_TILES] = {false};
    for (uint32_t i = 0; i < WR_RANGING_TILES; i++) {
        const uint32_t subchannel = channel * WR_RANGING_SUBCHANNELS + i / WR_SUBCHANNEL_TILES;
        used[wr_uplink_tile(perm_base, subchannel, i % WR_SUBCHANNEL_TILES)] = true;
    }
    uint32_t chip = 0;
    for (uint32_t tile = 0; tile < WR_UPLINK_TILES; tile++) {
        for (int32_t offset = 0; used[tile] && offset < WR_TILE_TONES; offset++) {
            tones[chip++] = wr_tile_first_tone(tile) + offset;
        }
    }
}
