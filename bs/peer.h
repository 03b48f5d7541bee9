/* The base station's side of the conversation with one station that holds CIDs.
 *
 * The base station leads. Each step sends one message and may poll for one reply, and is repeated
 * until that reply comes. Between steps it compares what admission has decided with what the
 * station has been told, and takes the step that closes the gap. */
#ifndef WR_BS_PEER_H
#define WR_BS_PEER_H

#include "mac/message.h"

typedef enum {
    WR_STEP_GIVE_CIDS,
    WR_STEP_NEGOTIATE,
    WR_STEP_REGISTER,
    WR_STEP_ANSWER_CALL,
    WR_STEP_OFFER_FLOW, /* to a call that waited, or was preempted */
    WR_STEP_CONFIRM_FLOW,
    WR_STEP_ANSWER_RESIZE,
    WR_STEP_TAKE_FLOW,
    WR_STEP_CONFIRM_HANG_UP,
    WR_STEP_REST, /* polls now and then, so that a station that vanished frees its channel */
    WR_STEP_DISMISS,
} wr_step;

typedef enum { WR_PEER_NO_CALL, WR_PEER_WAITS, WR_PEER_IS_SERVED, WR_PEER_CALL_OVER } wr_peer_call;

typedef struct {
    uint64_t address;
    uint16_t basic_cid;
    uint16_t primary_cid;
    uint16_t transaction;
    bool is_emergency;
    bool has_flow;    /* as far as the station has been told */
    bool was_resized; /* the answer to its last DSC-REQ */
    wr_step step;
    wr_peer_call call_state;
    wr_call_id call;
    wr_call_request request;
} wr_peer;

/* What the current step sends. Its type is WR_NO_MESSAGE when the step only polls. */
wr_message wr_peer_message(const wr_peer *peer);

/* What the current step polls for, or WR_NO_MESSAGE. */
wr_message_type wr_peer_awaits(const wr_peer *peer);

/* The uplink slots that a poll grants. */
uint32_t wr_peer_poll_slots(const wr_peer *peer);

/* Moves on, because the reply came or the step wanted none. */
void wr_peer_advance(wr_peer *peer);

#endif
