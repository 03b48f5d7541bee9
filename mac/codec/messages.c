/* The fields and TLVs of the messages of network entry and exit: RNG-REQ/RSP, SBC-REQ/RSP,
 * REG-REQ/RSP and DREG-CMD/REQ. Those of service flows are in flows.c. */
#include "mac/codec/messages.h"

#include <string.h>

#include "mac/codec/descriptors.h"
#include "mac/codec/flows.h"
#include "mac/codec/tlv.h"

/* The TLVs of each message. */
enum { REQ_PROFILE = 1, REQ_ADDRESS = 2, REQ_SERVING_BS = 5, REQ_PURPOSE = 6 };
enum {
    RSP_TIMING = 1,
    RSP_POWER = 2,
    RSP_FREQUENCY = 3,
    RSP_STATUS = 4,
    RSP_ADDRESS = 8,
    RSP_BASIC_CID = 9,
    RSP_PRIMARY_CID = 10,
    RSP_CODE = 150, /* symbol:10 subchannel:6 code:8 frame_lsb:8 */
};
enum { SBC_GAPS = 2 };
enum { REG_IS_MANAGED = 2, REG_UPLINK_CIDS = 6 };

enum {
    HANDOVER_PURPOSE = 0x01,
    EMERGENCY_FLAG = 0x01,
    RERANGE_STATUS = 4,
    GAP_US = 50, /* what a station needs to turn around, either way */
    UPLINK_CIDS = 4,
    REGISTERED = 0,
    LEAVE = 0,
    LEAVE_AS_ASKED = 4,
    FIRST_SPECIAL_CID = 0xFEFF,
    /* Stations add corrections up. These are over a frame, and over any oscillator's error. */
    MAX_TIMING_SAMPLES = 1 << 16,
    MAX_FREQUENCY_HZ = 1000000,
};

/* A handover names the cell that it comes from. Only one cell is emulated, so all name this. */
static const uint64_t NEIGHBOUR_BS_ID = 0x020000000002;

static void put_rng_req(wr_bit_writer *writer, const wr_rng_req *request)
{
    wr_put_bits(writer, 0, 8);
    wr_tlv_put(writer, REQ_PROFILE, 1, WR_DCD_COUNT << 4 | WR_DATA_DIUC);
    if (request->address == 0) {
        return;
    }
    wr_tlv_put(writer, REQ_ADDRESS, 6, request->address);
    wr_tlv_put(writer, WR_TLV_MAC_VERSION, 1, WR_MAC_VERSION_802_16E);
    if (request->is_handover) {
        wr_tlv_put(writer, REQ_SERVING_BS, 6, NEIGHBOUR_BS_ID);
        wr_tlv_put(writer, REQ_PURPOSE, 1, HANDOVER_PURPOSE);
    }
    if (request->is_emergency) {
        wr_tlv_put(writer, WR_TLV_EXTENSION, 1, EMERGENCY_FLAG);
    }
}

static wr_parse get_rng_req(wr_bit_reader *fields, wr_rng_req *request)
{
    wr_skip_bits(fields, 8);
    wr_tlvs tlvs = wr_tlvs_after(fields);
    request->address = wr_tlvs_get(&tlvs, REQ_ADDRESS, 6, 0);
    if (request->address != 0) {
        request->is_handover = wr_tlvs_get(&tlvs, REQ_PURPOSE, 1, 0) & HANDOVER_PURPOSE;
        request->is_emergency = wr_tlvs_get(&tlvs, WR_TLV_EXTENSION, 1, 0) & EMERGENCY_FLAG;
    }
    return tlvs.result;
}

static void put_rng_rsp(wr_bit_writer *writer, const wr_rng_rsp *response)
{
    wr_put_bits(writer, 0, 8);
    if (response->address != 0) {
        wr_tlv_put(writer, RSP_STATUS, 1, response->status);
        wr_tlv_put(writer, RSP_ADDRESS, 6, response->address);
        if (response->basic_cid != 0) {
            wr_tlv_put(writer, RSP_BASIC_CID, 2, response->basic_cid);
            wr_tlv_put(writer, RSP_PRIMARY_CID, 2, response->primary_cid);
        }
        return;
    }
    wr_tlv_put_signed(writer, RSP_TIMING, 4, response->correction.timing_samples);
    wr_tlv_put_signed(writer, RSP_POWER, 1, response->correction.power_quarter_db);
    wr_tlv_put_signed(writer, RSP_FREQUENCY, 4, response->correction.frequency_hz);
    wr_tlv_put(writer, RSP_STATUS, 1, response->status);
    wr_tlv_put_header(writer, RSP_CODE, 4);
    wr_put_bits(writer, response->code.symbol, 10);
    wr_put_bits(writer, response->code.subchannel, 6);
    wr_put_bits(writer, response->code.code, 8);
    wr_put_bits(writer, response->code.frame_lsb, 8);
}

static bool is_within(int32_t value, int32_t limit)
{
    return value >= -limit && value <= limit;
}

static void get_answer_to_code(wr_tlvs *tlvs, wr_rng_rsp *response)
{
    const uint64_t code = wr_tlvs_get(tlvs, RSP_CODE, 4, 0);
    wr_tlvs_expect(tlvs, code >> 22 <= UINT8_MAX);
    response->code = (wr_code_attributes){
        .symbol = (uint8_t)(code >> 22),
        .subchannel = code >> 16 & 0x3F,
        .code = (uint8_t)(code >> 8),
        .frame_lsb = (uint8_t)code,
    };
    wr_correction *correction = &response->correction;
    correction->timing_samples = wr_sign_extend(wr_tlvs_get(tlvs, RSP_TIMING, 4, 0), 32);
    correction->power_quarter_db = wr_sign_extend(wr_tlvs_get(tlvs, RSP_POWER, 1, 0), 8);
    correction->frequency_hz = wr_sign_extend(wr_tlvs_get(tlvs, RSP_FREQUENCY, 4, 0), 32);
    wr_tlvs_expect(tlvs, is_within(correction->timing_samples, MAX_TIMING_SAMPLES) &&
                             is_within(correction->frequency_hz, MAX_FREQUENCY_HZ));
}

static bool is_station_cid(uint16_t cid)
{
    return cid != WR_RANGING_CID && cid < FIRST_SPECIAL_CID;
}

static void get_cids(wr_tlvs *tlvs, wr_rng_rsp *response)
{
    response->basic_cid = (uint16_t)wr_tlvs_need(tlvs, RSP_BASIC_CID, 2);
    response->primary_cid = (uint16_t)wr_tlvs_need(tlvs, RSP_PRIMARY_CID, 2);
    wr_tlvs_expect(tlvs, is_station_cid(response->basic_cid) &&
                             is_station_cid(response->primary_cid) &&
                             response->basic_cid != response->primary_cid);
}

static wr_parse get_rng_rsp(wr_bit_reader *fields, wr_rng_rsp *response)
{
    wr_skip_bits(fields, 8);
    wr_tlvs tlvs = wr_tlvs_after(fields);
    const uint64_t status = wr_tlvs_need(&tlvs, RSP_STATUS, 1);
    wr_tlvs_expect(&tlvs, status >= WR_RANGING_CONTINUE && status <= RERANGE_STATUS);
    response->status = (wr_ranging_status)status;
    response->address = wr_tlvs_get(&tlvs, RSP_ADDRESS, 6, 0);
    if (response->address == 0) {
        get_answer_to_code(&tlvs, response);
    } else if (status != WR_RANGING_ABORT) {
        get_cids(&tlvs, response);
    }
    const bool names_someone = response->address != 0 || wr_tlvs_have(&tlvs, RSP_CODE);
    return wr_tlvs_result(&tlvs, names_someone && status != RERANGE_STATUS);
}

static void put_fields(wr_bit_writer *writer, const wr_message *message)
{
    switch (message->type) {
    case WR_RNG_REQ:
        put_rng_req(writer, &message->rng_req);
        break;
    case WR_RNG_RSP:
        put_rng_rsp(writer, &message->rng_rsp);
        break;
    case WR_SBC_REQ:
    case WR_SBC_RSP:
        wr_tlv_put(writer, SBC_GAPS, 2, GAP_US << 8 | GAP_US);
        break;
    case WR_REG_REQ:
        wr_tlv_put(writer, REG_IS_MANAGED, 1, false);
        wr_tlv_put(writer, REG_UPLINK_CIDS, 2, UPLINK_CIDS);
        break;
    case WR_REG_RSP:
        wr_put_bits(writer, REGISTERED, 8);
        wr_tlv_put(writer, REG_IS_MANAGED, 1, false);
        break;
    case WR_DREG_CMD:
    case WR_DREG_REQ:
        wr_put_bits(writer, LEAVE, 8);
        break;
    default:
        writer->failed |= !wr_is_flow_message((int)message->type);
        wr_flow_put(writer, message->type, &message->flow);
    }
}

size_t wr_message_encode(const wr_message *message, uint8_t *out, size_t capacity)
{
    wr_bit_writer writer = wr_pdu_start(message->cid, (uint8_t)message->type, out, capacity);
    put_fields(&writer, message);
    return wr_pdu_finish(&writer);
}

/* A code byte of which only two values are supported, then TLVs that are checked and ignored. */
static wr_parse get_code(wr_bit_reader *fields, uint64_t usual, uint64_t also)
{
    const uint64_t code = wr_get_bits(fields, 8);
    const wr_tlvs tlvs = wr_tlvs_after(fields);
    return wr_tlvs_result(&tlvs, code == usual || code == also);
}

static wr_parse get_fields(wr_bit_reader *fields, int type, wr_message *message)
{
    switch (type) {
    case WR_RNG_REQ:
        return get_rng_req(fields, &message->rng_req);
    case WR_RNG_RSP:
        return get_rng_rsp(fields, &message->rng_rsp);
    case WR_SBC_REQ:
    case WR_SBC_RSP:
    case WR_REG_REQ:
        return wr_tlvs_after(fields).result;
    case WR_REG_RSP:
        return get_code(fields, REGISTERED, REGISTERED);
    case WR_DREG_CMD:
        return get_code(fields, LEAVE, LEAVE_AS_ASKED);
    case WR_DREG_REQ:
        return get_code(fields, LEAVE, LEAVE);
    default:
        return wr_is_flow_message(type) ? wr_flow_get(fields, (wr_message_type)type, &message->flow)
                                        : WR_PARSE_UNSUPPORTED;
    }
}

wr_parse wr_message_decode(const wr_pdu *pdu, wr_message *message)
{
    memset(message, 0, sizeof *message); /* an initialiser would clear one member of the union */
    const int type = wr_pdu_message_type(pdu);
    wr_bit_reader fields = wr_pdu_fields(pdu);
    const wr_parse result = get_fields(&fields, type, message);
    if (result == WR_PARSE_OK) {
        message->type = (wr_message_type)type;
        message->cid = pdu->cid;
    }
    return result;
}
