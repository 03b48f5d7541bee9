/* A peer: what the base station knows of one station that holds CIDs, and what it sends to it. */
#ifndef WR_BS_PEER_H
#define WR_BS_PEER_H

#include "bs/peer_fsm.h"

/* What admission has last decided. The station may not have been told yet. */
typedef enum {
    WR_PEER_CALL_NOT_REQUESTED,
    WR_PEER_CALL_QUEUED,
    WR_PEER_CALL_SERVED,
    WR_PEER_CALL_OVER,
} wr_peer_call_status;

typedef struct {
    uint64_t address;
    uint16_t basic_cid;
    uint16_t primary_cid;
    uint16_t transaction;
    bool is_emergency;
    bool has_flow;    /* as far as the station has been told */
    bool was_resized; /* the answer to its last DSC-REQ */
    uint8_t repeats;  /* of the present state's exchange */
    wr_peer_state state;
    wr_peer_call_status call_status;
    wr_call_id call;
    wr_call_request request;
} wr_peer;

/* What the present state sends. Its type is WR_NO_MESSAGE when the state only polls. */
void wr_peer_write_message(const wr_peer *peer, wr_message *message);

/* What the present state polls for, or WR_NO_MESSAGE. */
static inline wr_message_type wr_peer_awaits(const wr_peer *peer)
{
    return wr_peer_exchanges[peer->state].awaits;
}

/* The uplink slots that a poll grants. */
uint32_t wr_peer_poll_slots(const wr_peer *peer);

#endif
