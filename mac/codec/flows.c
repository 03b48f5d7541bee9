/* The fields of DSA, DSC and DSD messages, with their widths in bits: transaction:16, then
 * confirmation:8 unless it is a request, then SFID:32 in a DSD, then TLVs. */
#include "mac/codec/flows.h"

#include <string.h>

#include "mac/codec/tlv.h"

enum { UPLINK_FLOW = 145, DOWNLINK_FLOW = 146 };

/* The TLVs inside those. */
enum {
    FLOW_ID = 1,
    FLOW_CID = 2,
    PARAMETER_SET = 5,
    PRIORITY = 6,
    PEAK_RATE = 7,
    RESERVED_RATE = 9,
    SCHEDULING = 11,
};

enum { ADMITTED_AND_ACTIVE = 6, REAL_TIME_POLLING = 4, UNSOLICITED_GRANTS = 6 };

/* Our extension:
 * network:2 usage:2 ARP:4 QCI:4 never_preempts:1 never_preempted:1 rsv:2 expected_s:64 */
enum { BEARER_BYTES = 10, LAST_QCI = 9 };
_Static_assert(sizeof(double) == sizeof(uint64_t), "a call's length travels as a binary64");

static const uint8_t PRIORITIES[WR_CLASS_COUNT] = {
    [WR_CLASS_EMERGENCY] = 7,
    [WR_CLASS_HANDOFF] = 4,
    [WR_CLASS_PUBLIC] = 1,
};

static bool is_request(wr_message_type type)
{
    return type == WR_DSA_REQ || type == WR_DSC_REQ || type == WR_DSD_REQ;
}

static void put_rate(wr_bit_writer *writer, uint8_t type, uint32_t units)
{
    wr_tlv_put(writer, type, 4, (uint64_t)units * WR_UNIT_BITS_PER_S);
}

static void put_bearer(wr_bit_writer *writer, const wr_call_request *call)
{
    uint64_t expected;
    memcpy(&expected, &call->expected_s, sizeof expected);
    wr_tlv_put_header(writer, WR_TLV_EXTENSION, BEARER_BYTES);
    wr_put_bits(writer, call->bearer.network, 2);
    wr_put_bits(writer, call->bearer.usage, 2);
    wr_put_bits(writer, call->bearer.arp, 4);
    wr_put_bits(writer, call->bearer.qci, 4);
    wr_put_bits(writer, call->bearer.never_preempts, 1);
    wr_put_bits(writer, call->bearer.never_preempted, 1);
    wr_put_bits(writer, 0, 2);
    wr_put_bits(writer, expected, 64);
}

static void put_call(wr_bit_writer *writer, const wr_call_request *call)
{
    if ((uint32_t)call->call_class >= WR_CLASS_COUNT) {
        writer->failed = true;
        return;
    }
    const bool has_minimum = call->min_units > 0;
    wr_tlv_put(writer, PARAMETER_SET, 1, ADMITTED_AND_ACTIVE);
    wr_tlv_put(writer, PRIORITY, 1, PRIORITIES[call->call_class]);
    put_rate(writer, PEAK_RATE, call->units);
    put_rate(writer, RESERVED_RATE, has_minimum ? call->min_units : call->units);
    wr_tlv_put(writer, SCHEDULING, 1, has_minimum ? REAL_TIME_POLLING : UNSOLICITED_GRANTS);
    put_bearer(writer, call);
}

static void put_parameters(wr_bit_writer *writer, wr_message_type type, const wr_flow_message *flow)
{
    const size_t opened = wr_tlv_open(writer, UPLINK_FLOW);
    if (type == WR_DSC_REQ) {
        wr_tlv_put(writer, FLOW_ID, 4, flow->flow_id);
        put_rate(writer, PEAK_RATE, flow->call.units);
    } else if (flow->flow_id != 0) {
        wr_tlv_put(writer, FLOW_ID, 4, flow->flow_id);
        wr_tlv_put(writer, FLOW_CID, 2, flow->flow_cid);
    }
    if (type == WR_DSA_REQ) {
        put_call(writer, &flow->call);
    }
    wr_tlv_close(writer, opened);
}

void wr_flow_put(wr_bit_writer *writer, wr_message_type type, const wr_flow_message *flow)
{
    wr_put_bits(writer, flow->transaction, 16);
    if (!is_request(type)) {
        wr_put_bits(writer, flow->confirmation, 8);
    }
    if (type == WR_DSD_REQ || type == WR_DSD_RSP) {
        wr_put_bits(writer, flow->flow_id, 32);
    } else if (is_request(type) || (type == WR_DSA_RSP && flow->flow_id != 0)) {
        put_parameters(writer, type, flow);
    }
}

/* A rate between two whole numbers of channels needs the larger. */
static uint32_t units_for(wr_tlvs *tlvs, uint64_t bits_per_s)
{
    const uint64_t units = (bits_per_s + WR_UNIT_BITS_PER_S - 1) / WR_UNIT_BITS_PER_S;
    wr_tlvs_expect(tlvs, units <= WR_MAX_FLOW_UNITS);
    return (uint32_t)units;
}

static void get_bearer(wr_tlvs *tlvs, wr_call_request *call)
{
    wr_bit_reader value = {0};
    if (!wr_tlvs_find(tlvs, WR_TLV_EXTENSION, &value.bytes)) {
        return;
    }
    wr_bearer *bearer = &call->bearer;
    bearer->network = (wr_network)wr_get_bits(&value, 2);
    bearer->usage = (wr_usage)wr_get_bits(&value, 2);
    bearer->arp = (uint32_t)wr_get_bits(&value, 4);
    bearer->qci = (uint32_t)wr_get_bits(&value, 4);
    bearer->never_preempts = wr_get_bits(&value, 1);
    bearer->never_preempted = wr_get_bits(&value, 1);
    wr_skip_bits(&value, 2);
    const uint64_t expected = wr_get_bits(&value, 64);
    memcpy(&call->expected_s, &expected, sizeof expected);
    wr_tlvs_expect(tlvs, value.bytes.count == BEARER_BYTES && call->expected_s >= 0 &&
                             bearer->network <= WR_NETWORK_COMMERCIAL &&
                             bearer->usage <= WR_USAGE_ROUTINE && bearer->qci <= LAST_QCI);
}

static void get_call(wr_tlvs *tlvs, wr_call_request *call)
{
    const uint64_t priority = wr_tlvs_get(tlvs, PRIORITY, 1, 0);
    wr_tlvs_expect(tlvs, priority <= PRIORITIES[WR_CLASS_EMERGENCY]);
    call->call_class = priority == PRIORITIES[WR_CLASS_EMERGENCY] ? WR_CLASS_EMERGENCY
                       : priority >= PRIORITIES[WR_CLASS_HANDOFF] ? WR_CLASS_HANDOFF
                                                                  : WR_CLASS_PUBLIC;
    const uint32_t reserved = units_for(tlvs, wr_tlvs_get(tlvs, RESERVED_RATE, 4, 0));
    call->units =
        units_for(tlvs, wr_tlvs_get(tlvs, PEAK_RATE, 4, (uint64_t)reserved * WR_UNIT_BITS_PER_S));
    if (wr_tlvs_get(tlvs, SCHEDULING, 1, UNSOLICITED_GRANTS) != UNSOLICITED_GRANTS) {
        call->min_units = reserved;
    }
    wr_tlvs_expect(tlvs, reserved <= 1 || reserved <= call->units);
    get_bearer(tlvs, call);
}

static wr_parse get_parameters(wr_bytes parameters, wr_message_type type, wr_flow_message *flow)
{
    wr_tlvs tlvs = wr_tlvs_after(&(wr_bit_reader){.bytes = parameters});
    if (type == WR_DSC_REQ) {
        flow->flow_id = (uint32_t)wr_tlvs_need(&tlvs, FLOW_ID, 4);
        flow->call.units = units_for(&tlvs, wr_tlvs_get(&tlvs, PEAK_RATE, 4, 0));
        return wr_tlvs_result(&tlvs, wr_tlvs_have(&tlvs, PEAK_RATE));
    }
    flow->flow_id = (uint32_t)wr_tlvs_get(&tlvs, FLOW_ID, 4, 0);
    flow->flow_cid = (uint16_t)wr_tlvs_get(&tlvs, FLOW_CID, 2, 0);
    wr_tlvs_expect(&tlvs, flow->flow_id != 0 || flow->flow_cid == 0);
    if (type == WR_DSA_REQ) {
        get_call(&tlvs, &flow->call);
    }
    return tlvs.result;
}

wr_parse wr_flow_get(wr_bit_reader *fields, wr_message_type type, wr_flow_message *flow)
{
    flow->transaction = (uint16_t)wr_get_bits(fields, 16);
    if (!is_request(type)) {
        flow->confirmation = (wr_confirmation)wr_get_bits(fields, 8);
    }
    if (type == WR_DSD_REQ || type == WR_DSD_RSP) {
        flow->flow_id = (uint32_t)wr_get_bits(fields, 32);
    }
    wr_tlvs tlvs = wr_tlvs_after(fields);
    if (type != WR_DSA_REQ && type != WR_DSA_RSP && type != WR_DSC_REQ) {
        return tlvs.result;
    }
    wr_bytes parameters;
    if (wr_tlvs_find(&tlvs, UPLINK_FLOW, &parameters) ||
        wr_tlvs_find(&tlvs, DOWNLINK_FLOW, &parameters)) {
        return get_parameters(parameters, type, flow);
    }
    wr_tlvs_expect(&tlvs, type == WR_DSA_RSP);
    return tlvs.result;
}
