/* The uplink's data slots (IEEE 802.16e, 8.4.6.2): their order, their rotation, and what goes where
 * in their tiles. A period is the three symbols that a slot lasts. */
#ifndef WR_PHY_UPLINK_PUSC_H
#define WR_PHY_UPLINK_PUSC_H

#include "phy/coding/format.h"
#include "phy/ofdm/symbol.h"
#include "phy/ofdm/uplink_tiles.h"

enum {
    WR_MAX_PERIODS = WR_MAX_UPLINK_SYMBOLS / WR_UPLINK_SLOT_SYMBOLS,
    WR_MAX_UPLINK_SLOTS = WR_MAX_PERIODS * WR_UPLINK_SUBCHANNELS,
};

typedef struct {
    const wr_numerology *numerology;
    uint32_t id_cell;
    uint32_t perm_base;
} wr_uplink_cell;

/* For each period, a bit for each subchannel that ranging or a safety zone takes. */
typedef struct {
    uint64_t subchannels[WR_MAX_PERIODS];
} wr_reserved_slots;

/* Reserves every slot that the rectangle touches. */
void wr_reserve_slots(wr_reserved_slots *reserved, uint32_t symbol, uint32_t symbols,
                      uint32_t subchannel, uint32_t subchannels);

typedef struct {
    uint32_t symbol;                     /* its first */
    uint32_t subchannel;                 /* after rotation */
    uint16_t tiles[WR_SUBCHANNEL_TILES]; /* the first subcarrier of each, from the left guard */
} wr_uplink_slot;

/* One frame's data slots, in the order in which grants take them. */
typedef struct {
    uint32_t count;
    wr_uplink_slot slots[WR_MAX_UPLINK_SLOTS];
    wr_scrambler scrambler;
} wr_uplink_zone;

void wr_uplink_zone_init(wr_uplink_zone *zone, const wr_uplink_cell *cell, int64_t frame,
                         const wr_reserved_slots *reserved);

typedef struct {
    wr_burst_format format;
    uint32_t first_slot;
    uint32_t slots;
} wr_uplink_burst;

/* A map that was received may grant more than there is. */
static inline bool wr_uplink_burst_fits(const wr_uplink_burst *burst, const wr_uplink_zone *zone)
{
    return burst->first_slot <= zone->count && burst->slots <= zone->count - burst->first_slot;
}

typedef struct {
    wr_sample at[WR_UPLINK_SLOT_SYMBOLS][WR_SUBCHANNEL_TILES][WR_TILE_TONES];
} wr_slot_tones;

/* Pilots sit on a tile's four corners. */
static inline bool wr_is_tile_pilot(uint32_t symbol, uint32_t tone)
{
    return symbol != 1 && (tone == 0 || tone == WR_TILE_TONES - 1);
}

/* The point that goes on a slot's first data tone. The others follow, symbol by symbol. */
static inline uint32_t wr_first_point(const wr_uplink_slot *slot)
{
    return (WR_SLOT_POINTS - 13 * slot->subchannel % WR_SLOT_POINTS) % WR_SLOT_POINTS;
}

/* Lays out points and pilots, and scrambles them. */
void wr_slot_fill(wr_slot_tones *tones, const wr_uplink_slot *slot, const wr_scrambler *scrambler,
                  const wr_sample points[WR_SLOT_POINTS]);

/* Its own inverse. */
void wr_slot_scramble(wr_slot_tones *tones, const wr_uplink_slot *slot,
                      const wr_scrambler *scrambler);

#endif
