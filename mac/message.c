/* The sizes of the management messages as mac/codec encodes them, and of the grants that hold them.
 */
#include "mac/message.h"

#include "phy/ofdm/numerology.h"

/* Each size is that of the fixed fields, and then of the TLVs with their two bytes of overhead. */
enum {
    PDU = 6 + 1 + 4, /* header, message type, CRC */
    TLV = 2,
    ADDRESS = TLV + 6,
    STATUS = TLV + 1,
    CORRECTION = (TLV + 4) + (TLV + 1) + (TLV + 4),
    CODE_REFERENCE = TLV + 4,
    MANAGEMENT_CIDS = 2 * (TLV + 2),
    FLOW_IDS = (TLV + 4) + (TLV + 2),
    FLOW_PARAMETERS = 3 * (TLV + 1) + 2 * (TLV + 4) + (TLV + 10),
};

static uint32_t rng_req_bytes(const wr_rng_req *request)
{
    const uint32_t profile = PDU + 1 + (TLV + 1);
    if (request->address == 0) {
        return profile;
    }
    return profile + ADDRESS + (TLV + 1) + (request->is_handover ? ADDRESS + (TLV + 1) : 0) +
           (request->is_emergency ? TLV + 1 : 0);
}

static uint32_t rng_rsp_bytes(const wr_rng_rsp *response)
{
    if (response->address == 0) {
        return PDU + 1 + CORRECTION + STATUS + CODE_REFERENCE;
    }
    return PDU + 1 + STATUS + ADDRESS + (response->basic_cid != 0 ? MANAGEMENT_CIDS : 0);
}

uint32_t wr_message_bytes(const wr_message *message)
{
    switch (message->type) {
    case WR_RNG_REQ:
        return rng_req_bytes(&message->rng_req);
    case WR_RNG_RSP:
        return rng_rsp_bytes(&message->rng_rsp);
    case WR_SBC_REQ:
    case WR_SBC_RSP:
        return PDU + (TLV + 2);
    case WR_REG_REQ:
        return PDU + (TLV + 1) + (TLV + 2);
    case WR_REG_RSP:
        return PDU + 1 + (TLV + 1);
    case WR_DSA_REQ:
        return PDU + 2 + TLV + FLOW_PARAMETERS + (message->flow.flow_id != 0 ? FLOW_IDS : 0);
    case WR_DSA_RSP:
        return PDU + 3 + (message->flow.flow_id != 0 ? TLV + FLOW_IDS : 0);
    case WR_DSC_REQ:
        return PDU + 2 + TLV + 2 * (TLV + 4);
    case WR_DSA_ACK:
    case WR_DSC_RSP:
    case WR_DSC_ACK:
        return PDU + 3;
    case WR_DSD_REQ:
        return PDU + 6;
    case WR_DSD_RSP:
        return PDU + 7;
    case WR_DREG_CMD:
    case WR_DREG_REQ:
        return PDU + 1;
    case WR_NO_MESSAGE:
        break;
    }
    return 0;
}

static uint32_t slots_for(uint32_t bytes)
{
    return (bytes + WR_SLOT_BYTES - 1) / WR_SLOT_BYTES;
}

uint32_t wr_reply_slots(wr_message_type type)
{
    const wr_message reply = {.type = type};
    return slots_for(wr_message_bytes(&reply));
}

uint32_t wr_request_slots(void)
{
    return wr_reply_slots(WR_DSC_REQ);
}

uint32_t wr_entry_request_slots(bool is_handover)
{
    const wr_rng_req longest = {.address = 1, .is_handover = is_handover, .is_emergency = true};
    return slots_for(rng_req_bytes(&longest));
}
