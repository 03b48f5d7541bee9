#include <criterion/criterion.h>

#include "phy/ofdm/uplink_tiles.h"

Test(uplink_tiles, first_ranging_channel_has_the_known_tiles)
{
    static const int32_t TILES[WR_RANGING_TILES] = {
        9,   11,  12,  19,  32,  33,  44,  47,  54,  65,  67,  68,  77,  79,  82,  100, 102, 103,
        109, 112, 114, 135, 137, 138, 142, 144, 147, 149, 170, 173, 177, 179, 182, 184, 188, 205,
    };
    enum { LEFT_GUARD = 92, DC = 512 };
    int32_t tones[WR_CODE_CHIPS];
    wr_ranging_channel_tones(0, 0, tones);
    for (int32_t chip = 0; chip < WR_CODE_CHIPS; chip++) {
        const int32_t subcarrier = LEFT_GUARD + 4 * TILES[chip / 4] + chip % 4;
        cr_assert_eq(tones[chip], subcarrier + (subcarrier >= DC) - DC);
    }
}

Test(uplink_tiles, subchannels_share_out_every_tile_once)
{
    for (uint32_t perm_base = 0; perm_base < 128; perm_base++) {
        bool used[WR_UPLINK_TILES] = {false};
        for (uint32_t i = 0; i < WR_UPLINK_TILES; i++) {
            const uint32_t tile = wr_uplink_tile(perm_base, i / 6, i % 6);
            cr_assert(tile < WR_UPLINK_TILES && !used[tile]);
            used[tile] = true;
        }
    }
}

Test(uplink_tiles, perm_base_rotates_within_each_group)
{
    cr_assert_eq(wr_uplink_tile(2, 3, 0), 34);
    cr_assert_eq(wr_uplink_tile(2, 3, 1), 35);
    cr_assert_eq(wr_uplink_tile(2, 34, 2), 70 + 21);
}
