/* Uplink PUSC (IEEE 802.16e, 8.4.6.2): subchannel rotation (8.4.6.2.6), and the mapping of data
 * and pilots to tiles. */
#include "phy/uplink/pusc.h"

enum { ROTATION_STEP = 13 };

void wr_reserve_slots(wr_reserved_slots *reserved, uint32_t symbol, uint32_t symbols,
                      uint32_t subchannel, uint32_t subchannels)
{
    for (uint32_t t = symbol; t < symbol + symbols && t < WR_MAX_UPLINK_SYMBOLS; t++) {
        for (uint32_t s = subchannel; s < subchannel + subchannels && s < WR_UPLINK_SUBCHANNELS;
             s++) {
            reserved->subchannels[t / WR_UPLINK_SLOT_SYMBOLS] |= UINT64_C(1) << s;
        }
    }
}

/* Where each subchannel that is free goes in a period. Rotation stays among the free ones. */
static void rotate(uint64_t reserved, uint32_t period, uint8_t rotated[WR_UPLINK_SUBCHANNELS])
{
    uint8_t free_ones[WR_UPLINK_SUBCHANNELS];
    uint32_t count = 0;
    for (uint32_t i = 0; i < WR_UPLINK_SUBCHANNELS; i++) {
        if (!(reserved >> i & 1)) {
            free_ones[count++] = (uint8_t)i;
        }
    }
    for (uint32_t i = 0; i < count; i++) {
        rotated[free_ones[i]] = free_ones[(i + ROTATION_STEP * period) % count];
    }
}

static wr_uplink_slot slot_at(uint32_t perm_base, uint32_t period, uint32_t subchannel)
{
    wr_uplink_slot slot = {.symbol = period * WR_UPLINK_SLOT_SYMBOLS, .subchannel = subchannel};
    for (uint32_t i = 0; i < WR_SUBCHANNEL_TILES; i++) {
        const int32_t tone = wr_tile_first_tone(wr_uplink_tile(perm_base, subchannel, i));
        slot.tiles[i] = (uint16_t)(tone + WR_DC_SUBCARRIER - WR_LEFT_GUARD);
    }
    return slot;
}

void wr_uplink_zone_init(wr_uplink_zone *zone, const wr_uplink_cell *cell, int64_t frame,
                         const wr_reserved_slots *reserved)
{
    const uint32_t periods = cell->numerology->uplink_symbols / WR_UPLINK_SLOT_SYMBOLS;
    uint8_t rotated[WR_MAX_PERIODS][WR_UPLINK_SUBCHANNELS] = {0};
    for (uint32_t period = 0; period < periods; period++) {
        rotate(reserved->subchannels[period], period, rotated[period]);
    }
    zone->count = 0;
    for (uint32_t i = 0; i < WR_UPLINK_SUBCHANNELS; i++) {
        for (uint32_t period = 0; period < periods; period++) {
            if (!(reserved->subchannels[period] >> i & 1)) {
                zone->slots[zone->count++] = slot_at(cell->perm_base, period, rotated[period][i]);
            }
        }
    }
    wr_scrambler_for_uplink(&zone->scrambler, cell->id_cell, frame);
}

void wr_slot_fill(wr_slot_tones *tones, const wr_uplink_slot *slot, const wr_scrambler *scrambler,
                  const wr_sample points[WR_SLOT_POINTS])
{
    uint32_t point = wr_first_point(slot);
    for (uint32_t t = 0; t < WR_UPLINK_SLOT_SYMBOLS; t++) {
        for (uint32_t tile = 0; tile < WR_SUBCHANNEL_TILES; tile++) {
            for (uint32_t k = 0; k < WR_TILE_TONES; k++) {
                tones->at[t][tile][k] =
                    wr_is_tile_pilot(t, k) ? 1 : points[point++ % WR_SLOT_POINTS];
            }
        }
    }
    wr_slot_scramble(tones, slot, scrambler);
}

void wr_slot_scramble(wr_slot_tones *tones, const wr_uplink_slot *slot,
                      const wr_scrambler *scrambler)
{
    for (uint32_t t = 0; t < WR_UPLINK_SLOT_SYMBOLS; t++) {
        const int8_t *signs = wr_scrambler_signs(scrambler, slot->symbol + t);
        for (uint32_t tile = 0; tile < WR_SUBCHANNEL_TILES; tile++) {
            for (uint32_t k = 0; k < WR_TILE_TONES; k++) {
                tones->at[t][tile][k] *= (float)signs[slot->tiles[tile] + k];
            }
        }
    }
}
