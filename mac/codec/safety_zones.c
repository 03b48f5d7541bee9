/* Covers the parts of the ranging channels that no public region uses with safety zones (UIUC
 * 13), so that a station without our extensions keeps its data slots out of them too. */
#include "mac/codec/descriptors.h"
#include "mac/codec/ul_map.h"

static uint32_t divide_up(uint32_t dividend, uint32_t divisor)
{
    return (dividend + divisor - 1) / divisor;
}

uint32_t wr_first_data_subchannel(const wr_ranging_regions *regions)
{
    uint32_t first = 0;
    for (uint32_t i = 0; i < regions->count; i++) {
        const uint32_t end = (uint32_t)regions->items[i].subchannel + regions->items[i].subchannels;
        first = end > first ? end : first;
    }
    return first;
}

/* One bit for each slot, along time, of the ranging channel that starts at `subchannel`. */
static uint32_t slots_of_public_regions(const wr_ranging_regions *regions, uint32_t subchannel)
{
    uint32_t slots = 0;
    for (uint32_t i = 0; i < regions->count; i++) {
        const wr_ranging_region *region = &regions->items[i];
        if (!region->is_emergency && subchannel - region->subchannel < region->subchannels) {
            const uint32_t end =
                divide_up((uint32_t)region->symbol + region->symbols, WR_UPLINK_SLOT_SYMBOLS);
            slots |= (1U << end) - (1U << region->symbol / WR_UPLINK_SLOT_SYMBOLS);
        }
    }
    return slots;
}

/* It grows the zone just below instead, if that spans the same symbols. */
static void add_zone(wr_ul_subframe *subframe, wr_ul_rectangle zone)
{
    for (uint32_t i = 0; i < subframe->safety_zone_count; i++) {
        wr_ul_rectangle *below = &subframe->safety_zones[i];
        if (below->symbol == zone.symbol && below->symbols == zone.symbols &&
            below->subchannel + below->subchannels == zone.subchannel) {
            below->subchannels += zone.subchannels;
            return;
        }
    }
    subframe->safety_zones[subframe->safety_zone_count++] = zone;
}

wr_ul_subframe wr_ul_subframe_of(const wr_numerology *numerology, uint32_t latency_frames,
                                 const wr_ranging_regions *regions)
{
    const uint32_t start_samples =
        latency_frames * numerology->frame_samples + wr_uplink_start_samples(numerology);
    wr_ul_subframe subframe = {.start_ps = start_samples / WR_PS_SAMPLES,
                               .symbols = (uint8_t)numerology->uplink_symbols};
    const uint32_t whole_row = (1U << numerology->uplink_symbols / WR_UPLINK_SLOT_SYMBOLS) - 1;
    const uint32_t top = wr_first_data_subchannel(regions);
    for (uint32_t subchannel = 0; subchannel < top; subchannel += WR_RANGING_SUBCHANNELS) {
        for (uint32_t uncovered = whole_row & ~slots_of_public_regions(regions, subchannel);
             uncovered != 0;) {
            const int first = __builtin_ctz(uncovered);
            const int count = __builtin_ctz(~(uncovered >> first));
            add_zone(&subframe, (wr_ul_rectangle){
                                    .symbol = (uint8_t)(first * WR_UPLINK_SLOT_SYMBOLS),
                                    .subchannel = (uint8_t)subchannel,
                                    .symbols = (uint8_t)(count * WR_UPLINK_SLOT_SYMBOLS),
                                    .subchannels = WR_RANGING_SUBCHANNELS,
                                });
            uncovered &= UINT32_MAX << (first + count);
        }
    }
    return subframe;
}
