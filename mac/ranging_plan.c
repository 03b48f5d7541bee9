/* Lays out a cell's ranging opportunities as the rectangles of UIUC 12 IEs, and numbers them. */
#include "mac/ranging_plan.h"

static wr_zone zone_of(const wr_ranging_regions *regions, const wr_ranging_region *region)
{
    if (region->is_emergency) {
        return WR_ZONE_EMERGENCY;
    }
    for (uint32_t i = 0; i < regions->count; i++) {
        const wr_ranging_region *other = &regions->items[i];
        if (other->is_emergency && other->is_dedicated && other->method == region->method) {
            return WR_ZONE_PUBLIC;
        }
    }
    return WR_ZONE_OPEN;
}

void wr_ranging_plan_expand(wr_ranging_plan *plan, const wr_ranging_regions *regions)
{
    plan->count = 0;
    for (uint32_t i = 0; i < regions->count; i++) {
        const wr_ranging_region *region = &regions->items[i];
        const wr_zone zone = zone_of(regions, region);
        const uint32_t symbols = wr_ranging_symbols(region->method);
        const uint32_t per_channel = region->symbols / symbols;
        const uint32_t count = per_channel * (region->subchannels / WR_RANGING_SUBCHANNELS);
        for (uint32_t k = 0; k < count && plan->count < WR_MAX_OPPORTUNITIES; k++) {
            const wr_ranging_place place = {
                .symbol = (uint8_t)(region->symbol + k % per_channel * symbols),
                .subchannel =
                    (uint8_t)(region->subchannel + k / per_channel * WR_RANGING_SUBCHANNELS),
                .method = region->method,
            };
            plan->opportunities[plan->count++] = (wr_opportunity){place, zone};
        }
    }
}

wr_ranging_grid wr_ranging_grid_of(const wr_numerology *numerology, uint32_t opportunities,
                                   wr_ranging_method entry, wr_ranging_method request)
{
    const uint32_t entry_symbols = wr_ranging_symbols(entry);
    const uint32_t request_symbols = wr_ranging_symbols(request);
    const uint32_t entries = (numerology->uplink_symbols - request_symbols) / entry_symbols;
    const uint32_t used_symbols = entries * entry_symbols;
    const uint32_t requests = (numerology->uplink_symbols - used_symbols) / request_symbols;
    const uint32_t channels = (opportunities + entries - 1) / entries;
    return (wr_ranging_grid){
        .entry = {entry, 0, entries, opportunities},
        .request = {request, used_symbols, requests, requests * channels},
        .channels = channels,
    };
}

void wr_ranging_regions_add(wr_ranging_regions *regions, const wr_ranging_strip *strip,
                            uint32_t first, uint32_t end, wr_ranging_region marks)
{
    const uint32_t symbols = wr_ranging_symbols(strip->method);
    while (first < end) {
        const uint32_t column = first % strip->per_channel;
        const uint32_t rest_of_channel = strip->per_channel - column;
        const uint32_t width = end - first < rest_of_channel ? end - first : rest_of_channel;
        const uint32_t channels = width == strip->per_channel ? (end - first) / width : 1;
        marks.symbol = (uint8_t)(strip->first_symbol + column * symbols);
        marks.subchannel = (uint8_t)(first / strip->per_channel * WR_RANGING_SUBCHANNELS);
        marks.symbols = (uint8_t)(width * symbols);
        marks.subchannels = (uint8_t)(channels * WR_RANGING_SUBCHANNELS);
        marks.method = (uint8_t)strip->method;
        regions->items[regions->count++] = marks;
        first += width * channels;
    }
}
