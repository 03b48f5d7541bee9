/* The fields of the FCH and the DL-MAP, with their widths in bits:
 *
 * FCH:      groups:6 rsv:1 repetition:2 coding:3 length:8 rsv:4
 * DL-MAP:   duration:8 frame:24 dcd_count:8 bs_id:48 symbols:8, IEs
 * burst IE: DIUC:4 symbol:8 subchannel:6 boosting:3 symbols:7 subchannels:6 repetition:2 */
#include "mac/codec/dl_map.h"

#include "mac/message.h"
#include "phy/ofdm/numerology.h"

enum { FIVE_MS_FRAME = 4, LAST_FRAME_DURATION = 8, LAST_CODING = 5 };
enum { DIUC_GAP = 13, DIUC_EXTENDED_2 = 14, DIUC_EXTENDED = 15 };

/* These two extended IEs change how the IEs after them are read. */
enum { ZONE_SWITCH = 1, CID_SWITCH = 4 };

static void put_repetition(wr_bit_writer *writer, uint8_t times)
{
    writer->failed |= times == 0 || (times > 1 && times % 2 != 0);
    wr_put_bits(writer, times / 2, 2);
}

static uint8_t get_repetition(wr_bit_reader *reader)
{
    const uint64_t code = wr_get_bits(reader, 2);
    return (uint8_t)(code == 0 ? 1 : 2 * code);
}

size_t wr_fch_encode(const wr_fch *fch, uint8_t *out, size_t capacity)
{
    wr_bit_writer writer = {.capacity = capacity};
    writer.data = out;
    wr_put_bits(&writer, fch->subchannel_groups, 6);
    wr_put_bits(&writer, 0, 1);
    put_repetition(&writer, fch->repetition);
    wr_put_bits(&writer, fch->coding, 3);
    wr_put_bits(&writer, fch->dl_map_slots, 8);
    wr_put_bits(&writer, 0, 4);
    return writer.failed ? 0 : WR_FCH_BYTES;
}

wr_parse wr_fch_decode(wr_bytes bytes, wr_fch *fch)
{
    wr_bit_reader reader = {.bytes = bytes};
    fch->subchannel_groups = (uint8_t)wr_get_bits(&reader, 6);
    wr_skip_bits(&reader, 1);
    fch->repetition = get_repetition(&reader);
    fch->coding = (uint8_t)wr_get_bits(&reader, 3);
    fch->dl_map_slots = (uint8_t)wr_get_bits(&reader, 8);
    wr_skip_bits(&reader, 4);
    if (reader.is_short) {
        return WR_PARSE_SHORT;
    }
    const bool is_plausible = fch->subchannel_groups != 0 && fch->coding <= LAST_CODING &&
                              fch->dl_map_slots > 0 && fch->dl_map_slots % fch->repetition == 0;
    return is_plausible ? WR_PARSE_OK : WR_PARSE_IMPLAUSIBLE;
}

size_t wr_dl_map_encode(const wr_dl_map *map, uint8_t *out, size_t capacity)
{
    wr_bit_writer writer = wr_pdu_start(WR_BROADCAST_CID, WR_DL_MAP_TYPE, out, capacity);
    wr_put_bits(&writer, FIVE_MS_FRAME, 8);
    wr_put_bits(&writer, map->frame_number, 24);
    wr_put_bits(&writer, map->dcd_count, 8);
    wr_put_bits(&writer, map->bs_id, 48);
    wr_put_bits(&writer, map->symbols, 8);
    writer.failed |= map->burst_count > WR_MAX_DL_BURSTS;
    for (uint32_t i = 0; !writer.failed && i < map->burst_count; i++) {
        const wr_dl_burst *burst = &map->bursts[i];
        writer.failed |= burst->diuc >= DIUC_GAP;
        wr_put_bits(&writer, burst->diuc, 4);
        wr_put_bits(&writer, burst->symbol, 8);
        wr_put_bits(&writer, burst->subchannel, 6);
        wr_put_bits(&writer, burst->boosting, 3);
        wr_put_bits(&writer, burst->symbols, 7);
        wr_put_bits(&writer, burst->subchannels, 6);
        put_repetition(&writer, burst->repetition);
    }
    return wr_pdu_finish(&writer);
}

static wr_parse get_burst(wr_bit_reader *fields, uint8_t diuc, wr_dl_map *map)
{
    wr_dl_burst burst = {.diuc = diuc};
    burst.symbol = (uint8_t)wr_get_bits(fields, 8);
    burst.subchannel = (uint8_t)wr_get_bits(fields, 6);
    burst.boosting = (uint8_t)wr_get_bits(fields, 3);
    burst.symbols = (uint8_t)wr_get_bits(fields, 7);
    burst.subchannels = (uint8_t)wr_get_bits(fields, 6);
    burst.repetition = get_repetition(fields);
    if (diuc == DIUC_GAP) {
        return WR_PARSE_OK;
    }
    if (burst.symbol == 0 || burst.symbols == 0 || burst.symbol + burst.symbols > map->symbols ||
        burst.subchannels == 0 || burst.subchannel + burst.subchannels > WR_DOWNLINK_SUBCHANNELS) {
        return WR_PARSE_IMPLAUSIBLE;
    }
    if (map->burst_count == WR_MAX_DL_BURSTS) {
        return WR_PARSE_UNSUPPORTED;
    }
    map->bursts[map->burst_count++] = burst;
    return WR_PARSE_OK;
}

static wr_parse get_ie(wr_bit_reader *fields, wr_dl_map *map)
{
    const uint8_t diuc = (uint8_t)wr_get_bits(fields, 4);
    if (diuc < DIUC_EXTENDED_2) {
        return get_burst(fields, diuc, map);
    }
    const uint64_t code = wr_get_bits(fields, 4);
    wr_skip_bits(fields, 8 * wr_get_bits(fields, diuc == DIUC_EXTENDED ? 4 : 8));
    const bool switches = diuc == DIUC_EXTENDED && (code == ZONE_SWITCH || code == CID_SWITCH);
    return switches ? WR_PARSE_UNSUPPORTED : WR_PARSE_OK;
}

wr_parse wr_dl_map_decode(const wr_pdu *pdu, wr_dl_map *map)
{
    *map = (wr_dl_map){0};
    if (wr_pdu_message_type(pdu) != WR_DL_MAP_TYPE) {
        return WR_PARSE_UNSUPPORTED;
    }
    wr_bit_reader fields = wr_pdu_fields(pdu);
    const uint64_t duration = wr_get_bits(&fields, 8);
    map->frame_number = (uint32_t)wr_get_bits(&fields, 24);
    map->dcd_count = (uint8_t)wr_get_bits(&fields, 8);
    map->bs_id = wr_get_bits(&fields, 48);
    map->symbols = (uint8_t)wr_get_bits(&fields, 8);
    wr_parse result = duration == FIVE_MS_FRAME                         ? WR_PARSE_OK
                      : duration == 0 || duration > LAST_FRAME_DURATION ? WR_PARSE_IMPLAUSIBLE
                                                                        : WR_PARSE_UNSUPPORTED;
    while (result == WR_PARSE_OK && wr_bits_left(&fields) >= 8) {
        result = get_ie(&fields, map);
    }
    return fields.is_short ? WR_PARSE_SHORT : result;
}
