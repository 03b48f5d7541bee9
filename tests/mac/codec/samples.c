#include "tests/mac/codec/samples.h"

#include <stdlib.h>
#include <string.h>

const wr_message_type MESSAGE_TYPES[MESSAGE_TYPE_COUNT] = {
    WR_RNG_REQ, WR_RNG_RSP, WR_REG_REQ,  WR_REG_RSP,  WR_DSA_REQ, WR_DSA_RSP,
    WR_DSA_ACK, WR_DSC_REQ, WR_DSC_RSP,  WR_DSC_ACK,  WR_DSD_REQ, WR_DSD_RSP,
    WR_SBC_REQ, WR_SBC_RSP, WR_DREG_CMD, WR_DREG_REQ,
};

byte_buffer from_hex(const char *hex)
{
    byte_buffer buffer = {.count = strlen(hex) / 2};
    for (size_t i = 0; i < buffer.count; i++) {
        const char digits[] = {hex[2 * i], hex[2 * i + 1], '\0'};
        buffer.data[i] = (uint8_t)strtoul(digits, NULL, 16);
    }
    return buffer;
}

wr_pdu pdu_in(const byte_buffer *buffer)
{
    wr_pdu pdu;
    if (wr_pdu_decode(view_of(buffer), &pdu) != WR_PARSE_OK || pdu.whole.count != buffer->count) {
        cr_assert_fail("these %zu bytes are not one PDU", buffer->count);
    }
    return pdu;
}

static bool coin(wr_rng *rng)
{
    return wr_rng_below(rng, 2);
}

static uint8_t byte_below(wr_rng *rng, uint32_t bound)
{
    return (uint8_t)wr_rng_below(rng, bound);
}

static int32_t signed_within(wr_rng *rng, int32_t limit)
{
    return (int32_t)wr_rng_below(rng, 2 * (uint32_t)limit + 1) - limit;
}

static uint16_t basic_cid(wr_rng *rng)
{
    return (uint16_t)(1 + wr_rng_below(rng, 320));
}

static uint64_t address(wr_rng *rng)
{
    return wr_rng_bits(rng) >> 16 | 1;
}

static wr_code_attributes random_code(wr_rng *rng)
{
    return (wr_code_attributes){byte_below(rng, 256), byte_below(rng, 18),
                                (uint8_t)(6 * byte_below(rng, 5)), byte_below(rng, 256)};
}

static wr_rng_rsp random_rng_rsp(wr_rng *rng)
{
    if (coin(rng)) {
        return (wr_rng_rsp){coin(rng) ? WR_RANGING_CONTINUE : WR_RANGING_SUCCESS, random_code(rng),
                            .correction = {signed_within(rng, 1024), signed_within(rng, 6000),
                                           signed_within(rng, 127)}};
    }
    if (coin(rng)) {
        return (wr_rng_rsp){WR_RANGING_ABORT, .address = address(rng)};
    }
    const uint16_t cid = basic_cid(rng);
    return (wr_rng_rsp){WR_RANGING_SUCCESS, .basic_cid = cid, .primary_cid = cid + 320,
                        .address = address(rng)};
}

static wr_call_request random_call(wr_rng *rng)
{
    const uint32_t units = wr_rng_below(rng, coin(rng) ? 3 : 50001);
    return (wr_call_request){
        .call_class = wr_rng_below(rng, WR_CLASS_COUNT),
        .units = units,
        .min_units = coin(rng) ? wr_rng_below(rng, units + 1) : 0,
        .expected_s = coin(rng) ? wr_rng_exponential(rng, 100) : 0,
        .bearer = {wr_rng_below(rng, 3), wr_rng_below(rng, 3), wr_rng_below(rng, 16),
                   wr_rng_below(rng, 10), coin(rng), coin(rng)},
    };
}

static wr_flow_message random_flow(wr_rng *rng, wr_message_type type)
{
    wr_flow_message flow = {.transaction = (uint16_t)wr_rng_bits(rng)};
    const bool has_ids = (type == WR_DSA_REQ || type == WR_DSA_RSP) && coin(rng);
    if (has_ids || type == WR_DSC_REQ || type == WR_DSD_REQ || type == WR_DSD_RSP) {
        flow.flow_id = (uint32_t)wr_rng_bits(rng) | 1;
    }
    flow.flow_cid = has_ids ? basic_cid(rng) + 640 : 0;
    if (type == WR_DSA_REQ) {
        flow.call = random_call(rng);
    } else if (type == WR_DSC_REQ) {
        flow.call.units = wr_rng_below(rng, 50001);
    } else if (type != WR_DSD_REQ && coin(rng)) {
        flow.confirmation = WR_CONFIRM_NO_RESOURCES;
    }
    return flow;
}

static bool has_flow(wr_message_type type)
{
    return type >= WR_DSA_REQ && type <= WR_DSD_RSP;
}

wr_message random_message(wr_rng *rng, wr_message_type type)
{
    wr_message message = {.type = type, .cid = basic_cid(rng)};
    if (type == WR_RNG_REQ && wr_rng_below(rng, 4) > 0) {
        message.cid = WR_RANGING_CID;
        message.rng_req = (wr_rng_req){address(rng), coin(rng), coin(rng)};
    } else if (type == WR_RNG_RSP) {
        message.cid = WR_RANGING_CID;
        message.rng_rsp = random_rng_rsp(rng);
    } else if (has_flow(type)) {
        message.cid += 320;
        message.flow = random_flow(rng, type);
    }
    return message;
}

wr_grant random_grant(wr_rng *rng)
{
    const uint16_t slots = (uint16_t)(1 + wr_rng_below(rng, 8));
    return coin(rng) ? (wr_grant){WR_BROADCAST_CID, slots, random_code(rng)}
                     : (wr_grant){.cid = basic_cid(rng), .slots = slots};
}

static wr_code_group next_group(wr_rng *rng, uint8_t *next_code, uint32_t count)
{
    const wr_code_group group = {*next_code, (uint16_t)count, byte_below(rng, 8),
                                 8 + byte_below(rng, 8)};
    *next_code += (uint8_t)count;
    return group;
}

wr_ucd random_ucd(wr_rng *rng)
{
    wr_ucd ucd = {.change_count = byte_below(rng, 256), .perm_base = byte_below(rng, 128)};
    uint8_t next_code = byte_below(rng, 256);
    for (int i = 0; i < WR_PURPOSE_COUNT; i++) {
        ucd.groups[i] = next_group(rng, &next_code, wr_rng_below(rng, 37));
    }
    for (int i = 0; i < WR_PURPOSE_COUNT; i++) {
        const bool is_special = i != WR_FOR_HANDOVER && coin(rng);
        ucd.emergency[i] = next_group(rng, &next_code, is_special ? wr_rng_below(rng, 37) : 0);
        if (!is_special) {
            ucd.emergency[i].backoff_start = ucd.groups[i].backoff_start;
            ucd.emergency[i].backoff_end = ucd.groups[i].backoff_end;
        }
    }
    return ucd;
}

static void add_strip(wr_rng *rng, wr_ranging_regions *regions, const wr_ranging_strip *strip)
{
    const uint32_t zone = coin(rng) ? wr_rng_below(rng, strip->count + 1) : 0;
    wr_ranging_regions_add(regions, strip, 0, zone,
                           (wr_ranging_region){.is_emergency = true, .is_dedicated = coin(rng)});
    wr_ranging_regions_add(regions, strip, zone, strip->count, (wr_ranging_region){0});
}

wr_cell_parameters random_cell(wr_rng *rng, wr_ranging_regions *regions, uint32_t *ranging_channels)
{
    const wr_numerology *numerology = wr_numerology_of(wr_rng_below(rng, 3));
    wr_ranging_grid grid;
    do {
        grid = wr_ranging_grid_of(numerology, 1 + wr_rng_below(rng, 40),
                                  coin(rng) ? WR_RANGING_TWO_SYMBOLS : WR_RANGING_FOUR_SYMBOLS,
                                  coin(rng) ? WR_RANGING_ONE_SYMBOL : WR_RANGING_THREE_SYMBOLS);
    } while (grid.channels > WR_MAX_RANGING_CHANNELS);
    *regions = (wr_ranging_regions){0};
    add_strip(rng, regions, &grid.entry);
    add_strip(rng, regions, &grid.request);
    *ranging_channels = grid.channels;
    const wr_cell_formats formats = {
        .downlink = {wr_rng_below(rng, WR_PROFILE_COUNT), .repetition = 1},
        .uplink = {wr_rng_below(rng, WR_PROFILE_COUNT),
                   .repetition = wr_repetition_of(wr_rng_below(rng, 4))},
    };
    return (wr_cell_parameters){numerology, 1 + wr_rng_below(rng, 7), TEST_FREQUENCY_KHZ, formats};
}

wr_cell_parameters random_downlink(wr_rng *rng, uint32_t tries, wr_downlink *downlink)
{
    uint32_t channels;
    const wr_cell_parameters cell = random_cell(rng, &downlink->map.regions, &channels);
    downlink->has_ucd = coin(rng);
    downlink->ucd = random_ucd(rng);
    downlink->map.ucd_count = downlink->ucd.change_count;
    downlink->map.grants.count = downlink->messages.count = 0;
    wr_capacity room = wr_capacity_of(cell.numerology, &cell.formats, channels, downlink);
    for (uint32_t i = 0; i < tries; i++) {
        const wr_message message =
            random_message(rng, MESSAGE_TYPES[wr_rng_below(rng, MESSAGE_TYPE_COUNT)]);
        const wr_grant grant = random_grant(rng);
        wr_downlink_add(downlink, &room, &message, coin(rng) ? &grant : NULL);
    }
    for (size_t i = 0; i < downlink->map.grants.count; i++) {
        wr_grant *grant = &downlink->map.grants.items[i];
        grant->slots = (uint16_t)wr_grant_air_slots(cell.formats.uplink, grant->slots);
    }
    return cell;
}

static bool same_call(const wr_call_request *a, const wr_call_request *b)
{
    return a->call_class == b->call_class && a->units == b->units && a->tag == b->tag &&
           a->min_units == b->min_units && a->expected_s == b->expected_s &&
           a->bearer.network == b->bearer.network && a->bearer.usage == b->bearer.usage &&
           a->bearer.arp == b->bearer.arp && a->bearer.qci == b->bearer.qci &&
           a->bearer.never_preempts == b->bearer.never_preempts &&
           a->bearer.never_preempted == b->bearer.never_preempted;
}

static bool same_flow(const wr_flow_message *a, const wr_flow_message *b)
{
    return a->transaction == b->transaction && a->flow_cid == b->flow_cid &&
           a->flow_id == b->flow_id && a->confirmation == b->confirmation &&
           same_call(&a->call, &b->call);
}

static bool same_rng_rsp(const wr_rng_rsp *a, const wr_rng_rsp *b)
{
    return a->status == b->status && memcmp(&a->code, &b->code, sizeof a->code) == 0 &&
           memcmp(&a->correction, &b->correction, sizeof a->correction) == 0 &&
           a->basic_cid == b->basic_cid && a->primary_cid == b->primary_cid &&
           a->address == b->address;
}

bool same_message(const wr_message *a, const wr_message *b)
{
    if (a->type != b->type || a->cid != b->cid) {
        return false;
    }
    if (a->type == WR_RNG_REQ) {
        return a->rng_req.address == b->rng_req.address &&
               a->rng_req.is_handover == b->rng_req.is_handover &&
               a->rng_req.is_emergency == b->rng_req.is_emergency;
    }
    if (a->type == WR_RNG_RSP) {
        return same_rng_rsp(&a->rng_rsp, &b->rng_rsp);
    }
    return !has_flow(a->type) || same_flow(&a->flow, &b->flow);
}

static bool same_group(wr_code_group a, wr_code_group b)
{
    return a.first == b.first && a.count == b.count && a.backoff_start == b.backoff_start &&
           a.backoff_end == b.backoff_end;
}

bool same_ucd(const wr_ucd *a, const wr_ucd *b)
{
    bool same = a->change_count == b->change_count && a->perm_base == b->perm_base;
    for (int i = 0; i < WR_PURPOSE_COUNT; i++) {
        same &=
            same_group(a->groups[i], b->groups[i]) && same_group(a->emergency[i], b->emergency[i]);
    }
    return same;
}

static bool same_grant(const wr_grant *a, const wr_grant *b)
{
    return a->cid == b->cid && a->slots == b->slots &&
           a->code.frame_lsb % 16 == b->code.frame_lsb % 16 && a->code.code == b->code.code &&
           a->code.symbol == b->code.symbol && a->code.subchannel == b->code.subchannel;
}

bool same_ul_map(const wr_ul_map *a, const wr_ul_map *b)
{
    bool same = a->ucd_count == b->ucd_count && a->grants.count == b->grants.count &&
                memcmp(&a->regions, &b->regions, sizeof a->regions) == 0;
    for (size_t i = 0; same && i < a->grants.count; i++) {
        same = same_grant(&a->grants.items[i], &b->grants.items[i]);
    }
    return same;
}
