/* The input is an FCH, and the payload of either map. What is accepted must lie within the frame,
 * and its encoding must survive a round trip unchanged. */
#include "mac/codec/dl_map.h"
#include "mac/codec/ul_map.h"
#include "tests/fuzz/payload.h"

static void try_fch(wr_bytes bytes)
{
    wr_fch first;
    wr_fch second;
    uint8_t out[WR_FCH_BYTES];
    if (wr_fch_decode(bytes, &first) == WR_PARSE_OK) {
        const wr_bytes encoded = {out, wr_fch_encode(&first, out, sizeof out)};
        REQUIRE(wr_fch_decode(encoded, &second) == WR_PARSE_OK);
        REQUIRE(memcmp(&first, &second, sizeof first) == 0);
    }
}

static void check_ul_map(const wr_ul_map *map, const wr_ul_subframe *subframe)
{
    wr_ranging_plan plan;
    wr_ranging_plan_expand(&plan, &map->regions);
    for (uint32_t i = 0; i < plan.count; i++) {
        const wr_ranging_place place = plan.opportunities[i].place;
        REQUIRE(place.symbol + wr_ranging_symbols(place.method) <= subframe->symbols);
        REQUIRE(place.subchannel / WR_RANGING_SUBCHANNELS < WR_MAX_RANGING_CHANNELS);
    }
    const uint32_t per_subchannel = subframe->symbols / WR_UPLINK_SLOT_SYMBOLS;
    uint32_t end = wr_first_data_subchannel(&map->regions) * per_subchannel;
    for (size_t i = 0; i < map->grants.count; i++) {
        end += map->grants.items[i].slots;
    }
    REQUIRE(end <= WR_UPLINK_SUBCHANNELS * per_subchannel);
    REQUIRE(wr_ul_map_overhead_bits(wr_numerology_of(WR_BANDWIDTH_10MHZ), &map->regions) > 0);
}

/* False if neither parser accepts the PDU. */
static bool say_again(const wr_pdu *pdu, wr_ul_map *ul_map, encoding *out)
{
    wr_dl_map dl_map;
    wr_ul_subframe subframe;
    if (wr_dl_map_decode(pdu, &dl_map) == WR_PARSE_OK) {
        for (uint32_t i = 0; i < dl_map.burst_count; i++) {
            const wr_dl_burst *burst = &dl_map.bursts[i];
            REQUIRE(burst->symbol + burst->symbols <= dl_map.symbols);
            REQUIRE(burst->subchannel + burst->subchannels <= WR_DOWNLINK_SUBCHANNELS);
        }
        out->count = wr_dl_map_encode(&dl_map, out->data, sizeof out->data);
        return true;
    }
    if (wr_ul_map_decode(pdu, ul_map, &subframe) != WR_PARSE_OK) {
        REQUIRE(ul_map->grants.count == 0 && ul_map->regions.count == 0);
        return false;
    }
    check_ul_map(ul_map, &subframe);
    out->count = wr_ul_map_encode(ul_map, &subframe, out->data, sizeof out->data);
    return true;
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    try_fch((wr_bytes){data, size});
    wr_pdu pdu = pdu_around(data, size);
    wr_ul_map ul_map = {0};
    encoding first;
    encoding second;
    if (say_again(&pdu, &ul_map, &first)) {
        pdu = pdu_in(&first);
        REQUIRE(say_again(&pdu, &ul_map, &second) && are_equal(&first, &second));
    }
    free(ul_map.grants.items);
    return 0;
}
