/* The fields of the UL-MAP and its information elements (IEs), with their widths in bits:
 *
 * rsv:8 ucd_count:8 start:32 symbols:8, then IEs, each CID:16 UIUC:4 and one of:
 *   burst            slots:10 repetition:2
 *   ranging region   RECTANGLE method:2 dedicated:1
 *   safety zone      RECTANGLE safety:1 sounding:1 rsv:1
 *   CDMA allocation  slots:6 UIUC:4 repetition:2 frame:4 code:8 symbol:8 subchannel:7 request:1
 *   extended         code:4 length:4, and that many bytes; ours holds a ranging region
 * where RECTANGLE is symbol:8 subchannel:7 symbols:7 subchannels:7. */
#include "mac/codec/ul_map.h"

#include "mac/codec/descriptors.h"

enum {
    UIUC_FAST_FEEDBACK = 0,
    UIUC_EXTENDED_2 = 11,
    UIUC_REGION = 12,
    UIUC_SAFETY_ZONE = 13,
    UIUC_CDMA_ALLOCATION = 14,
    UIUC_EXTENDED = 15,
};

/* Two extended codes that the standard leaves free. */
enum { CLOSING_IE = 0xD, EMERGENCY_RANGING_IE = 0xE };

enum {
    SAFETY_FLAGS = 0x4,
    REGION_BYTES = 4,
    FIXED_BITS = 8 * (WR_HEADER_BYTES + 8 + WR_CRC_BYTES),
    RECTANGLE_IE_BITS = 20 + 8 * REGION_BYTES,
    EXTENDED_HEADER_BITS = 8,
    CLOSING_BITS = 20 + EXTENDED_HEADER_BITS + 4, /* with the nibble that then pads the last byte */
};

uint32_t wr_ul_map_overhead_bits(const wr_numerology *numerology, const wr_ranging_regions *regions)
{
    const uint32_t zones = wr_ul_subframe_of(numerology, 0, regions).safety_zone_count;
    uint32_t bits = FIXED_BITS + (zones + regions->count) * RECTANGLE_IE_BITS + CLOSING_BITS;
    for (uint32_t i = 0; i < regions->count; i++) {
        bits += regions->items[i].is_emergency ? EXTENDED_HEADER_BITS : 0;
    }
    return bits;
}

static void put_ie_header(wr_bit_writer *writer, uint16_t cid, uint32_t uiuc)
{
    wr_put_bits(writer, cid, 16);
    wr_put_bits(writer, uiuc, 4);
}

static void put_extended_header(wr_bit_writer *writer, uint32_t code, uint32_t length)
{
    put_ie_header(writer, WR_BROADCAST_CID, UIUC_EXTENDED);
    wr_put_bits(writer, code, 4);
    wr_put_bits(writer, length, 4);
}

static void put_rectangle(wr_bit_writer *writer, wr_ul_rectangle rectangle)
{
    wr_put_bits(writer, rectangle.symbol, 8);
    wr_put_bits(writer, rectangle.subchannel, 7);
    wr_put_bits(writer, rectangle.symbols, 7);
    wr_put_bits(writer, rectangle.subchannels, 7);
}

static void put_regions(wr_bit_writer *writer, const wr_ranging_region *regions, uint32_t count)
{
    for (const wr_ranging_region *region = regions; region < regions + count; region++) {
        if (region->is_emergency) {
            put_extended_header(writer, EMERGENCY_RANGING_IE, REGION_BYTES);
        } else {
            put_ie_header(writer, WR_BROADCAST_CID, UIUC_REGION);
        }
        put_rectangle(writer, (wr_ul_rectangle){region->symbol, region->subchannel, region->symbols,
                                                region->subchannels});
        wr_put_bits(writer, region->method, 2);
        wr_put_bits(writer, region->is_emergency && region->is_dedicated, 1);
    }
}

/* The regions keep their order, which numbers the opportunities. The safety zones go just before
 * the first emergency one. */
static void put_ranging_channels(wr_bit_writer *writer, const wr_ranging_regions *regions,
                                 const wr_ul_subframe *subframe)
{
    uint32_t leading = 0;
    while (leading < regions->count && !regions->items[leading].is_emergency) {
        leading++;
    }
    put_regions(writer, regions->items, leading);
    for (uint32_t i = 0; i < subframe->safety_zone_count; i++) {
        put_ie_header(writer, WR_RANGING_CID, UIUC_SAFETY_ZONE);
        put_rectangle(writer, subframe->safety_zones[i]);
        wr_put_bits(writer, SAFETY_FLAGS, 3);
    }
    put_regions(writer, regions->items + leading, regions->count - leading);
}

static void put_grant(wr_bit_writer *writer, const wr_grant *grant, uint8_t repetition_code)
{
    if (grant->cid != WR_BROADCAST_CID) {
        put_ie_header(writer, grant->cid, WR_DATA_UIUC);
        wr_put_bits(writer, grant->slots, 10);
        wr_put_bits(writer, repetition_code, 2);
        return;
    }
    put_ie_header(writer, grant->cid, UIUC_CDMA_ALLOCATION);
    wr_put_bits(writer, grant->slots, 6);
    wr_put_bits(writer, WR_DATA_UIUC, 4);
    wr_put_bits(writer, repetition_code, 2);
    wr_put_bits(writer, grant->code.frame_lsb & 0xF, 4);
    wr_put_bits(writer, grant->code.code, 8);
    wr_put_bits(writer, grant->code.symbol, 8);
    wr_put_bits(writer, grant->code.subchannel, 7);
    wr_put_bits(writer, 0, 1);
}

size_t wr_ul_map_encode(const wr_ul_map *map, const wr_ul_subframe *subframe, uint8_t *out,
                        size_t capacity)
{
    wr_bit_writer writer = wr_pdu_start(WR_BROADCAST_CID, WR_UL_MAP_TYPE, out, capacity);
    wr_put_bits(&writer, 0, 8);
    wr_put_bits(&writer, map->ucd_count, 8);
    wr_put_bits(&writer, subframe->start_ps, 32);
    wr_put_bits(&writer, subframe->symbols, 8);
    put_ranging_channels(&writer, &map->regions, subframe);
    bool ends_in_burst = false;
    for (size_t i = 0; i < map->grants.count; i++) {
        put_grant(&writer, &map->grants.items[i], subframe->repetition_code);
        ends_in_burst = map->grants.items[i].cid != WR_BROADCAST_CID;
    }
    /* Wireshark 4.0 reads past a burst IE that ends the map exactly, and calls the
     * map malformed. */
    if (ends_in_burst && writer.bits % 8 == 0) {
        put_extended_header(&writer, CLOSING_IE, 0);
    }
    return wr_pdu_finish(&writer);
}

typedef struct {
    wr_bit_reader fields;
    wr_ul_map *map;
    wr_ul_subframe *subframe;
    uint32_t granted_slots;
} map_parser;

/* False unless it has an area, and lies within the uplink. */
static bool get_rectangle(map_parser *parser, wr_ul_rectangle *at)
{
    at->symbol = (uint8_t)wr_get_bits(&parser->fields, 8);
    at->subchannel = (uint8_t)wr_get_bits(&parser->fields, 7);
    at->symbols = (uint8_t)wr_get_bits(&parser->fields, 7);
    at->subchannels = (uint8_t)wr_get_bits(&parser->fields, 7);
    return at->symbols > 0 && at->symbol + at->symbols <= parser->subframe->symbols &&
           at->subchannels > 0 && at->subchannel + at->subchannels <= WR_UPLINK_SUBCHANNELS;
}

static wr_parse add_safety_zone(wr_ul_subframe *subframe, wr_ul_rectangle zone)
{
    if (subframe->safety_zone_count == WR_MAX_SAFETY_ZONES) {
        return WR_PARSE_UNSUPPORTED;
    }
    subframe->safety_zones[subframe->safety_zone_count++] = zone;
    return WR_PARSE_OK;
}

static wr_parse get_safety_zone(map_parser *parser)
{
    wr_ul_rectangle zone;
    const bool is_inside = get_rectangle(parser, &zone);
    wr_skip_bits(&parser->fields, 3);
    return is_inside ? add_safety_zone(parser->subframe, zone) : WR_PARSE_IMPLAUSIBLE;
}

static wr_parse get_region(map_parser *parser, bool is_emergency)
{
    wr_ul_rectangle at;
    const bool is_inside = get_rectangle(parser, &at);
    const uint8_t method = (uint8_t)wr_get_bits(&parser->fields, 2);
    const bool is_dedicated = wr_get_bits(&parser->fields, 1);
    if (!is_inside || at.subchannels % WR_RANGING_SUBCHANNELS != 0 ||
        at.symbols < wr_ranging_symbols(method)) {
        return WR_PARSE_IMPLAUSIBLE;
    }
    if (is_dedicated && !is_emergency) { /* for codes that were assigned: nobody contends there */
        return add_safety_zone(parser->subframe, at);
    }
    wr_ranging_regions *regions = &parser->map->regions;
    if (regions->count == WR_MAX_REGIONS || at.subchannel % WR_RANGING_SUBCHANNELS != 0) {
        return WR_PARSE_UNSUPPORTED;
    }
    regions->items[regions->count++] = (wr_ranging_region){
        at.symbol, at.subchannel, at.symbols, at.subchannels, method, is_emergency, is_dedicated};
    return WR_PARSE_OK;
}

static wr_parse add_grant(map_parser *parser, wr_grant grant, uint64_t uiuc, uint64_t repetition)
{
    if (grant.slots == 0) {
        return WR_PARSE_IMPLAUSIBLE;
    }
    if (uiuc != WR_DATA_UIUC ||
        (parser->granted_slots > 0 && repetition != parser->subframe->repetition_code)) {
        return WR_PARSE_UNSUPPORTED;
    }
    parser->subframe->repetition_code = (uint8_t)repetition;
    parser->granted_slots += grant.slots;
    WR_PUSH(parser->map->grants, grant);
    return WR_PARSE_OK;
}

static wr_parse get_cdma_allocation(map_parser *parser)
{
    wr_bit_reader *fields = &parser->fields;
    wr_grant grant = {.cid = WR_BROADCAST_CID, .slots = (uint16_t)wr_get_bits(fields, 6)};
    const uint64_t uiuc = wr_get_bits(fields, 4);
    const uint64_t repetition = wr_get_bits(fields, 2);
    grant.code.frame_lsb = (uint8_t)wr_get_bits(fields, 4);
    grant.code.code = (uint8_t)wr_get_bits(fields, 8);
    grant.code.symbol = (uint8_t)wr_get_bits(fields, 8);
    grant.code.subchannel = (uint8_t)wr_get_bits(fields, 7);
    wr_skip_bits(fields, 1);
    return add_grant(parser, grant, uiuc, repetition);
}

static wr_parse get_burst(map_parser *parser, uint16_t cid, uint64_t uiuc)
{
    const wr_grant grant = {.cid = cid, .slots = (uint16_t)wr_get_bits(&parser->fields, 10)};
    const uint64_t repetition = wr_get_bits(&parser->fields, 2);
    return cid == WR_BROADCAST_CID ? WR_PARSE_IMPLAUSIBLE
                                   : add_grant(parser, grant, uiuc, repetition);
}

static wr_parse get_extended(map_parser *parser, uint64_t uiuc)
{
    const uint64_t code = wr_get_bits(&parser->fields, 4);
    const size_t length = wr_get_bits(&parser->fields, uiuc == UIUC_EXTENDED ? 4 : 8);
    if (uiuc == UIUC_EXTENDED && code == EMERGENCY_RANGING_IE) {
        return length == REGION_BYTES ? get_region(parser, true) : WR_PARSE_IMPLAUSIBLE;
    }
    wr_skip_bits(&parser->fields, 8 * length);
    return WR_PARSE_OK;
}

static wr_parse get_ie(map_parser *parser)
{
    const uint16_t cid = (uint16_t)wr_get_bits(&parser->fields, 16);
    const uint64_t uiuc = wr_get_bits(&parser->fields, 4);
    switch (uiuc) {
    case UIUC_FAST_FEEDBACK:
    case UIUC_SAFETY_ZONE:
        return get_safety_zone(parser);
    case UIUC_REGION:
        return get_region(parser, false);
    case UIUC_CDMA_ALLOCATION:
        return get_cdma_allocation(parser);
    case UIUC_EXTENDED:
    case UIUC_EXTENDED_2:
        return get_extended(parser, uiuc);
    default:
        return get_burst(parser, cid, uiuc);
    }
}

static wr_parse get_map(map_parser *parser)
{
    wr_ul_subframe *subframe = parser->subframe;
    wr_skip_bits(&parser->fields, 8);
    parser->map->ucd_count = (uint8_t)wr_get_bits(&parser->fields, 8);
    subframe->start_ps = (uint32_t)wr_get_bits(&parser->fields, 32);
    subframe->symbols = (uint8_t)wr_get_bits(&parser->fields, 8);
    wr_parse result =
        subframe->symbols <= WR_MAX_UPLINK_SYMBOLS ? WR_PARSE_OK : WR_PARSE_UNSUPPORTED;
    while (result == WR_PARSE_OK && wr_bits_left(&parser->fields) >= 8) {
        result = get_ie(parser);
    }
    if (parser->fields.is_short) {
        return WR_PARSE_SHORT;
    }
    const uint32_t room =
        (WR_UPLINK_SUBCHANNELS - wr_first_data_subchannel(&parser->map->regions)) *
        (subframe->symbols / WR_UPLINK_SLOT_SYMBOLS);
    return result == WR_PARSE_OK && parser->granted_slots > room ? WR_PARSE_IMPLAUSIBLE : result;
}

void wr_ul_map_clear(wr_ul_map *map)
{
    map->regions = (wr_ranging_regions){0};
    map->grants.count = 0;
}

wr_parse wr_ul_map_decode(const wr_pdu *pdu, wr_ul_map *map, wr_ul_subframe *subframe)
{
    wr_ul_map_clear(map);
    *subframe = (wr_ul_subframe){0};
    map_parser parser = {.fields = wr_pdu_fields(pdu), .map = map, .subframe = subframe};
    const wr_parse result =
        wr_pdu_message_type(pdu) == WR_UL_MAP_TYPE ? get_map(&parser) : WR_PARSE_UNSUPPORTED;
    if (result != WR_PARSE_OK) {
        wr_ul_map_clear(map);
    }
    return result;
}
