#include "mac/codec/bursts.h"

#include "mac/codec/messages.h"

/* False if the encoder failed. */
static bool advance(size_t *used, size_t written)
{
    *used += written;
    return written > 0;
}

wr_ul_subframe wr_cell_ul_subframe(const wr_cell_parameters *cell, const wr_ul_map *map)
{
    wr_ul_subframe subframe =
        wr_ul_subframe_of(cell->numerology, cell->latency_frames, &map->regions);
    subframe.repetition_code = (uint8_t)(cell->formats.uplink.repetition / 2);
    return subframe;
}

size_t wr_downlink_encode(const wr_downlink *downlink, const wr_cell_parameters *cell, uint8_t *out,
                          size_t capacity)
{
    const wr_ul_subframe subframe = wr_cell_ul_subframe(cell, &downlink->map);
    size_t used = 0;
    bool fits = advance(&used, wr_ul_map_encode(&downlink->map, &subframe, out, capacity));
    if (fits && downlink->has_ucd) {
        wr_dcd dcd = wr_dcd_of(cell->numerology, cell->frequency_khz);
        wr_ucd ucd = downlink->ucd;
        dcd.fast_profile = cell->formats.downlink.profile;
        ucd.data_profile = (uint16_t)cell->formats.uplink.profile;
        fits =
            advance(&used, wr_dcd_encode(&dcd, out + used, capacity - used)) &&
            advance(&used, wr_ucd_encode(&ucd, cell->frequency_khz, out + used, capacity - used));
    }
    for (size_t i = 0; fits && i < downlink->messages.count; i++) {
        fits = advance(
            &used, wr_message_encode(&downlink->messages.items[i], out + used, capacity - used));
    }
    return fits ? used : 0;
}

static wr_parse take_downlink_pdu(const wr_pdu *pdu, wr_downlink *downlink,
                                  wr_downlink_report *report)
{
    wr_message message;
    wr_parse result;
    switch (wr_pdu_message_type(pdu)) {
    case WR_UL_MAP_TYPE:
        result = wr_ul_map_decode(pdu, &downlink->map, &report->subframe);
        report->has_ul_map = result == WR_PARSE_OK;
        break;
    case WR_DCD_TYPE:
        result = wr_dcd_decode(pdu, &report->dcd);
        report->has_dcd = result == WR_PARSE_OK;
        break;
    case WR_UCD_TYPE:
        result = wr_ucd_decode(pdu, &downlink->ucd);
        downlink->has_ucd = result == WR_PARSE_OK;
        break;
    default:
        result = wr_message_decode(pdu, &message);
        if (result == WR_PARSE_OK) {
            WR_PUSH(downlink->messages, message);
        }
    }
    return result;
}

wr_downlink_report wr_downlink_decode(wr_bytes burst, wr_downlink *downlink)
{
    downlink->has_ucd = false;
    downlink->messages.count = 0;
    wr_ul_map_clear(&downlink->map);
    wr_downlink_report report = {0};
    wr_pdu pdu;
    for (wr_parse result; wr_burst_next(&burst, &pdu, &result);) {
        if (result == WR_PARSE_OK) {
            result = take_downlink_pdu(&pdu, downlink, &report);
        }
        report.pdus.counts[result]++;
    }
    return report;
}

wr_pdu_counts wr_uplink_decode(wr_bytes burst, wr_heard_uplink *uplink)
{
    wr_pdu_counts pdus = {0};
    wr_pdu pdu;
    for (wr_parse result; wr_burst_next(&burst, &pdu, &result);) {
        wr_message message;
        if (result == WR_PARSE_OK && (result = wr_message_decode(&pdu, &message)) == WR_PARSE_OK) {
            WR_PUSH(uplink->messages, message);
        }
        pdus.counts[result]++;
    }
    return pdus;
}
