/* The management message that each state of a peer sends, and the size of its poll. */
#include "bs/peer.h"

#include <string.h>

static void write_flow(const wr_peer *peer, wr_flow_message *flow)
{
    flow->transaction = peer->transaction;
    if (peer->state == WR_PEER_WAIT_DSC_ACK) {
        flow->confirmation = peer->was_resized ? WR_CONFIRM_OK : WR_CONFIRM_NO_RESOURCES;
        return;
    }
    if (peer->state == WR_PEER_WAIT_DSA_ACK && !peer->has_flow) {
        flow->confirmation = WR_CONFIRM_NO_RESOURCES;
        return;
    }
    if (peer->state != WR_PEER_SEND_DSA_ACK) {
        flow->flow_id = peer->basic_cid;
    }
    if (peer->state == WR_PEER_WAIT_DSA_ACK || peer->state == WR_PEER_WAIT_DSA_RSP) {
        /* Transport CIDs follow the primary ones as those follow the basic ones. */
        flow->flow_cid = (uint16_t)(2 * peer->primary_cid - peer->basic_cid);
    }
    if (peer->state == WR_PEER_WAIT_DSA_RSP) {
        flow->call = peer->request;
    }
}

void wr_peer_write_message(const wr_peer *peer, wr_message *message)
{
    memset(message, 0, sizeof *message);
    message->type = wr_peer_exchanges[peer->state].sends;
    switch (message->type) {
    case WR_RNG_RSP:
        message->cid = WR_RANGING_CID;
        message->rng_rsp.status = WR_RANGING_SUCCESS;
        message->rng_rsp.basic_cid = peer->basic_cid;
        message->rng_rsp.primary_cid = peer->primary_cid;
        message->rng_rsp.address = peer->address;
        break;
    case WR_NO_MESSAGE:
    case WR_SBC_RSP:
    case WR_DREG_CMD:
        message->cid = peer->basic_cid;
        break;
    case WR_REG_RSP:
        message->cid = peer->primary_cid;
        break;
    default:
        message->cid = peer->primary_cid;
        write_flow(peer, &message->flow);
    }
}

uint32_t wr_peer_poll_slots(const wr_peer *peer)
{
    /* A station whose request codes went unheard uses the keep-alive poll in their place. */
    return peer->state == WR_PEER_OPERATIONAL ? wr_request_slots()
                                              : wr_reply_slots(wr_peer_awaits(peer));
}
