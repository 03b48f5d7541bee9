#include "bs/peer.h"

enum { OWN_TRANSACTIONS = 0x8000 }; /* those that the base station opens have this bit */

static const struct {
    wr_message_type sends;
    wr_message_type awaits;
} STEPS[] = {
    [WR_STEP_GIVE_CIDS] = {WR_RNG_RSP, WR_SBC_REQ},
    [WR_STEP_NEGOTIATE] = {WR_SBC_RSP, WR_REG_REQ},
    [WR_STEP_REGISTER] = {WR_REG_RSP, WR_DSA_REQ},
    [WR_STEP_ANSWER_CALL] = {WR_DSA_RSP, WR_DSA_ACK},
    [WR_STEP_OFFER_FLOW] = {WR_DSA_REQ, WR_DSA_RSP},
    [WR_STEP_CONFIRM_FLOW] = {WR_DSA_ACK, WR_NO_MESSAGE},
    [WR_STEP_ANSWER_RESIZE] = {WR_DSC_RSP, WR_DSC_ACK},
    [WR_STEP_TAKE_FLOW] = {WR_DSD_REQ, WR_DSD_RSP},
    [WR_STEP_CONFIRM_HANG_UP] = {WR_DSD_RSP, WR_NO_MESSAGE},
    [WR_STEP_REST] = {WR_NO_MESSAGE, WR_RNG_REQ},
    [WR_STEP_DISMISS] = {WR_DREG_CMD, WR_NO_MESSAGE},
};

static wr_flow_message flow_message(const wr_peer *peer)
{
    wr_flow_message flow = {.transaction = peer->transaction};
    if (peer->step == WR_STEP_ANSWER_RESIZE) {
        flow.confirmation = peer->was_resized ? WR_CONFIRM_OK : WR_CONFIRM_NO_RESOURCES;
        return flow;
    }
    if (peer->step == WR_STEP_ANSWER_CALL && !peer->has_flow) {
        flow.confirmation = WR_CONFIRM_NO_RESOURCES;
        return flow;
    }
    if (peer->step != WR_STEP_CONFIRM_FLOW) {
        flow.flow_id = peer->basic_cid;
    }
    if (peer->step == WR_STEP_ANSWER_CALL || peer->step == WR_STEP_OFFER_FLOW) {
        /* Transport CIDs follow the primary ones as those follow the basic ones. */
        flow.flow_cid = (uint16_t)(2 * peer->primary_cid - peer->basic_cid);
    }
    if (peer->step == WR_STEP_OFFER_FLOW) {
        flow.call = peer->request;
    }
    return flow;
}

wr_message wr_peer_message(const wr_peer *peer)
{
    const wr_message_type type = STEPS[peer->step].sends;
    switch (type) {
    case WR_RNG_RSP:
        return (wr_message){type, WR_RANGING_CID,
                            .rng_rsp = {.status = WR_RANGING_SUCCESS,
                                        .basic_cid = peer->basic_cid,
                                        .primary_cid = peer->primary_cid,
                                        .address = peer->address}};
    case WR_NO_MESSAGE:
    case WR_SBC_RSP:
    case WR_DREG_CMD:
        return (wr_message){.type = type, .cid = peer->basic_cid};
    case WR_REG_RSP:
        return (wr_message){.type = type, .cid = peer->primary_cid};
    default:
        return (wr_message){type, peer->primary_cid, .flow = flow_message(peer)};
    }
}

wr_message_type wr_peer_awaits(const wr_peer *peer)
{
    const bool will_not_call =
        peer->step == WR_STEP_REGISTER && peer->call_state == WR_PEER_CALL_OVER;
    return will_not_call ? WR_NO_MESSAGE : STEPS[peer->step].awaits;
}

uint32_t wr_peer_poll_slots(const wr_peer *peer)
{
    /* A station whose request codes went unheard uses the poll in their place. */
    return peer->step == WR_STEP_REST ? wr_request_slots() : wr_reply_slots(wr_peer_awaits(peer));
}

static wr_step close_the_gap(wr_peer *peer)
{
    const bool is_served = peer->call_state == WR_PEER_IS_SERVED;
    if (is_served != peer->has_flow) {
        peer->has_flow = is_served;
        peer->transaction = (uint16_t)((peer->transaction + 1) | OWN_TRANSACTIONS);
        return is_served ? WR_STEP_OFFER_FLOW : WR_STEP_TAKE_FLOW;
    }
    return peer->call_state == WR_PEER_CALL_OVER ? WR_STEP_DISMISS : WR_STEP_REST;
}

void wr_peer_advance(wr_peer *peer)
{
    if (peer->step == WR_STEP_GIVE_CIDS) {
        peer->step = WR_STEP_NEGOTIATE;
    } else if (peer->step == WR_STEP_NEGOTIATE) {
        peer->step = WR_STEP_REGISTER;
    } else if (peer->step == WR_STEP_OFFER_FLOW) {
        peer->step = WR_STEP_CONFIRM_FLOW;
    } else {
        peer->step = close_the_gap(peer);
    }
}
