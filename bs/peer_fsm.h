/* The states and events of a peer. peer_fsm.c says what each means. */
#ifndef WR_BS_PEER_FSM_H
#define WR_BS_PEER_FSM_H

#include "mac/fsm.h"
#include "mac/message.h"

typedef enum {
    WR_PEER_FREE = 0, /* so that new entries of the station table are free */
    WR_PEER_WAIT_SBC_REQ,
    WR_PEER_WAIT_REG_REQ,
    WR_PEER_WAIT_DSA_REQ,
    WR_PEER_SEND_REG_RSP,
    WR_PEER_WAIT_DSA_ACK,
    WR_PEER_OPERATIONAL,
    WR_PEER_WAIT_DSA_RSP,
    WR_PEER_SEND_DSA_ACK,
    WR_PEER_WAIT_DSC_ACK,
    WR_PEER_WAIT_DSD_RSP,
    WR_PEER_SEND_DSD_RSP,
    WR_PEER_SEND_DREG_CMD,
    WR_PEER_STATE_COUNT,
} wr_peer_state;

typedef enum {
    WR_PEER_EV_RNG_REQ,
    WR_PEER_EV_SBC_REQ,
    WR_PEER_EV_REG_REQ,
    WR_PEER_EV_REG_REQ_NO_CALLS,
    WR_PEER_EV_DSA_REQ,
    WR_PEER_EV_DSA_ACK,
    WR_PEER_EV_CALL_ADMITTED,
    WR_PEER_EV_DSA_RSP,
    WR_PEER_EV_DSA_ACK_SENT,
    WR_PEER_EV_DSC_REQ,
    WR_PEER_EV_DSC_ACK,
    WR_PEER_EV_CALL_PREEMPTED,
    WR_PEER_EV_DSD_RSP,
    WR_PEER_EV_DSD_REQ,
    WR_PEER_EV_LAST_RSP_SENT,
    WR_PEER_EV_CALL_ENDED,
    WR_PEER_EV_DREG_REQ,
    WR_PEER_EV_DREG_CMD_SENT,
    WR_PEER_EV_X5_EXPIRED,
    WR_PEER_EV_KEEPALIVE,
    WR_PEER_EV_X4_EXPIRED,
    WR_PEER_EV_RETRY_LIMIT,
} wr_peer_event;

extern const wr_fsm wr_peer_fsm;

/* The exchange of messages that a state stands for. */
typedef struct {
    wr_message_type sends;  /* or WR_NO_MESSAGE, if it only polls */
    wr_message_type awaits; /* what it polls for, or WR_NO_MESSAGE */
    wr_peer_event on_done;  /* when that has come or, with nothing to await, when it has sent */
} wr_peer_exchange;

extern const wr_peer_exchange wr_peer_exchanges[WR_PEER_STATE_COUNT];

#endif
