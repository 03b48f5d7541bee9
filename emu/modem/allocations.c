#include "emu/modem/allocations.h"

wr_downlink_burst wr_place_dl_map(const wr_fch *fch)
{
    return (wr_downlink_burst){
        .format = {.profile = WR_QPSK_1_2, .repetition = fch->repetition},
        .subchannels = WR_DOWNLINK_SUBCHANNELS,
        .skipped_slots = WR_FCH_SLOTS,
        .slots = fch->dl_map_slots,
    };
}

wr_downlink_burst wr_place_dl_burst(const wr_dl_burst *burst, wr_burst_profile profile)
{
    /* The preamble is symbol 0, so columns start on odd symbols. */
    const bool is_aligned = burst->symbol % WR_DOWNLINK_SLOT_SYMBOLS == 1;
    const uint32_t columns = is_aligned ? burst->symbols / WR_DOWNLINK_SLOT_SYMBOLS : 0;
    return (wr_downlink_burst){
        .format = {.profile = profile, .repetition = burst->repetition},
        .column = burst->symbol / WR_DOWNLINK_SLOT_SYMBOLS,
        .subchannel = burst->subchannel,
        .subchannels = burst->subchannels,
        .slots = columns * burst->subchannels,
    };
}

bool wr_uplink_layout_read(wr_uplink_layout *layout, const wr_ul_map *map,
                           const wr_ul_subframe *subframe, wr_burst_profile profile)
{
    layout->reserved = (wr_reserved_slots){0};
    for (uint32_t i = 0; i < map->regions.count; i++) {
        const wr_ranging_region *region = &map->regions.items[i];
        wr_reserve_slots(&layout->reserved, region->symbol, region->symbols, region->subchannel,
                         region->subchannels);
    }
    for (uint32_t i = 0; i < subframe->safety_zone_count; i++) {
        const wr_ul_rectangle *zone = &subframe->safety_zones[i];
        wr_reserve_slots(&layout->reserved, zone->symbol, zone->symbols, zone->subchannel,
                         zone->subchannels);
    }
    wr_uplink_burst burst = {
        .format = {.profile = profile, .repetition = wr_repetition_of(subframe->repetition_code)}};
    layout->bursts.count = 0;
    for (size_t i = 0; i < map->grants.count; i++) {
        burst.first_slot += burst.slots;
        burst.slots = map->grants.items[i].slots;
        WR_PUSH(layout->bursts, burst);
    }
    return !layout->bursts.failed;
}
