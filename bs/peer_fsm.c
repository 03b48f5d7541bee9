/* The state table of a peer, the base station's side of one station: IEEE 802.16e network entry
 * from the RNG-REQ on (SBC, REG), then one service flow (DSA, DSC, DSD). protocol.c raises the
 * events and takes the actions. */
#include "bs/peer_fsm.h"

#include "util/array.h"

enum {
    FREE = WR_FSM_BIT(WR_PEER_FREE),
    WAIT_SBC_REQ = WR_FSM_BIT(WR_PEER_WAIT_SBC_REQ),
    WAIT_REG_REQ = WR_FSM_BIT(WR_PEER_WAIT_REG_REQ),
    WAIT_DSA_REQ = WR_FSM_BIT(WR_PEER_WAIT_DSA_REQ),
    SEND_REG_RSP = WR_FSM_BIT(WR_PEER_SEND_REG_RSP),
    WAIT_DSA_ACK = WR_FSM_BIT(WR_PEER_WAIT_DSA_ACK),
    OPERATIONAL = WR_FSM_BIT(WR_PEER_OPERATIONAL),
    WAIT_DSA_RSP = WR_FSM_BIT(WR_PEER_WAIT_DSA_RSP),
    SEND_DSA_ACK = WR_FSM_BIT(WR_PEER_SEND_DSA_ACK),
    WAIT_DSC_ACK = WR_FSM_BIT(WR_PEER_WAIT_DSC_ACK),
    WAIT_DSD_RSP = WR_FSM_BIT(WR_PEER_WAIT_DSD_RSP),
    SEND_DSD_RSP = WR_FSM_BIT(WR_PEER_SEND_DSD_RSP),
    SEND_DREG_CMD = WR_FSM_BIT(WR_PEER_SEND_DREG_CMD),

    BEFORE_CALL = WAIT_SBC_REQ | WAIT_REG_REQ | WAIT_DSA_REQ | SEND_REG_RSP,
    AFTER_REQUEST = WAIT_DSA_ACK | OPERATIONAL | WAIT_DSA_RSP | SEND_DSA_ACK | WAIT_DSC_ACK |
                    WAIT_DSD_RSP | SEND_DSD_RSP | SEND_DREG_CMD,
    HAS_CIDS = BEFORE_CALL | AFTER_REQUEST,
    POLLING = WAIT_SBC_REQ | WAIT_REG_REQ | WAIT_DSA_REQ | WAIT_DSA_ACK | OPERATIONAL |
              WAIT_DSA_RSP | WAIT_DSC_ACK | WAIT_DSD_RSP,
};

/* clang-format off */
static const wr_fsm_state STATES[WR_PEER_STATE_COUNT] = {
    [WR_PEER_FREE]          = {"FREE",          WR_NO_TIMER, "No station holds these CIDs"},
    [WR_PEER_WAIT_SBC_REQ]  = {"WAIT_SBC_REQ",  WR_TIMER_X4, "It sends the RNG-RSP with the CIDs, and polls for SBC-REQ"},
    [WR_PEER_WAIT_REG_REQ]  = {"WAIT_REG_REQ",  WR_TIMER_X4, "It sends SBC-RSP, and polls for REG-REQ"},
    [WR_PEER_WAIT_DSA_REQ]  = {"WAIT_DSA_REQ",  WR_TIMER_X4, "It sends REG-RSP, and polls for DSA-REQ"},
    [WR_PEER_SEND_REG_RSP]  = {"SEND_REG_RSP",  WR_NO_TIMER, "It sends REG-RSP, in a cell that admits no calls"},
    [WR_PEER_WAIT_DSA_ACK]  = {"WAIT_DSA_ACK",  WR_TIMER_X4, "It sends DSA-RSP with admission's decision, and polls for DSA-ACK"},
    [WR_PEER_OPERATIONAL]   = {"OPERATIONAL",   WR_TIMER_X5, "No transaction is open. The call is served or queued. X4 runs during a keep-alive poll"},
    [WR_PEER_WAIT_DSA_RSP]  = {"WAIT_DSA_RSP",  WR_TIMER_X4, "It sends DSA-REQ to offer a flow, and polls for DSA-RSP"},
    [WR_PEER_SEND_DSA_ACK]  = {"SEND_DSA_ACK",  WR_NO_TIMER, "It sends DSA-ACK"},
    [WR_PEER_WAIT_DSC_ACK]  = {"WAIT_DSC_ACK",  WR_TIMER_X4, "It sends DSC-RSP with admission's decision, and polls for DSC-ACK"},
    [WR_PEER_WAIT_DSD_RSP]  = {"WAIT_DSD_RSP",  WR_TIMER_X4, "It sends DSD-REQ to take the flow away, and polls for DSD-RSP"},
    [WR_PEER_SEND_DSD_RSP]  = {"SEND_DSD_RSP",  WR_NO_TIMER, "It sends DSD-RSP"},
    [WR_PEER_SEND_DREG_CMD] = {"SEND_DREG_CMD", WR_NO_TIMER, "It sends DREG-CMD"},
};

const wr_peer_exchange wr_peer_exchanges[WR_PEER_STATE_COUNT] = {
    [WR_PEER_WAIT_SBC_REQ]  = {WR_RNG_RSP,    WR_SBC_REQ,    WR_PEER_EV_SBC_REQ},
    [WR_PEER_WAIT_REG_REQ]  = {WR_SBC_RSP,    WR_REG_REQ,    WR_PEER_EV_REG_REQ},
    [WR_PEER_WAIT_DSA_REQ]  = {WR_REG_RSP,    WR_DSA_REQ,    WR_PEER_EV_DSA_REQ},
    [WR_PEER_SEND_REG_RSP]  = {WR_REG_RSP,    WR_NO_MESSAGE, WR_PEER_EV_LAST_RSP_SENT},
    [WR_PEER_WAIT_DSA_ACK]  = {WR_DSA_RSP,    WR_DSA_ACK,    WR_PEER_EV_DSA_ACK},
    [WR_PEER_OPERATIONAL]   = {WR_NO_MESSAGE, WR_RNG_REQ,    WR_PEER_EV_KEEPALIVE},
    [WR_PEER_WAIT_DSA_RSP]  = {WR_DSA_REQ,    WR_DSA_RSP,    WR_PEER_EV_DSA_RSP},
    [WR_PEER_SEND_DSA_ACK]  = {WR_DSA_ACK,    WR_NO_MESSAGE, WR_PEER_EV_DSA_ACK_SENT},
    [WR_PEER_WAIT_DSC_ACK]  = {WR_DSC_RSP,    WR_DSC_ACK,    WR_PEER_EV_DSC_ACK},
    [WR_PEER_WAIT_DSD_RSP]  = {WR_DSD_REQ,    WR_DSD_RSP,    WR_PEER_EV_DSD_RSP},
    [WR_PEER_SEND_DSD_RSP]  = {WR_DSD_RSP,    WR_NO_MESSAGE, WR_PEER_EV_LAST_RSP_SENT},
    [WR_PEER_SEND_DREG_CMD] = {WR_DREG_CMD,   WR_NO_MESSAGE, WR_PEER_EV_DREG_CMD_SENT},
};

static const wr_fsm_event EVENTS[] = {
    [WR_PEER_EV_RNG_REQ] =
        {"RNG_REQ",          FREE | HAS_CIDS,             WR_PEER_WAIT_SBC_REQ,
         "An RNG-REQ brings a MAC address. A known address keeps its CIDs, and loses any call"},
    [WR_PEER_EV_SBC_REQ] =
        {"SBC_REQ",          WAIT_SBC_REQ,                WR_PEER_WAIT_REG_REQ,
         "The station negotiates its capabilities"},
    [WR_PEER_EV_REG_REQ] =
        {"REG_REQ",          WAIT_REG_REQ,                WR_PEER_WAIT_DSA_REQ,
         "The station registers"},
    [WR_PEER_EV_REG_REQ_NO_CALLS] =
        {"REG_REQ_NO_CALLS", WAIT_REG_REQ,                WR_PEER_SEND_REG_RSP,
         "The station registers in a cell with no `admission` section"},
    [WR_PEER_EV_DSA_REQ] =
        {"DSA_REQ",          WAIT_DSA_REQ,                WR_PEER_WAIT_DSA_ACK,
         "The station asks for a call, and admission decides"},
    [WR_PEER_EV_DSA_ACK] =
        {"DSA_ACK",          WAIT_DSA_ACK,                WR_PEER_OPERATIONAL,
         "The station has the decision"},
    [WR_PEER_EV_CALL_ADMITTED] =
        {"CALL_ADMITTED",    OPERATIONAL,                 WR_PEER_WAIT_DSA_RSP,
         "Admission serves a call that has no flow"},
    [WR_PEER_EV_DSA_RSP] =
        {"DSA_RSP",          WAIT_DSA_RSP,                WR_PEER_SEND_DSA_ACK,
         "The station takes the flow"},
    [WR_PEER_EV_DSA_ACK_SENT] =
        {"DSA_ACK_SENT",     SEND_DSA_ACK,                WR_PEER_OPERATIONAL,
         "The message has found room in a frame"},
    [WR_PEER_EV_DSC_REQ] =
        {"DSC_REQ",          OPERATIONAL,                 WR_PEER_WAIT_DSC_ACK,
         "The station asks to resize a call that is served, and admission decides"},
    [WR_PEER_EV_DSC_ACK] =
        {"DSC_ACK",          WAIT_DSC_ACK,                WR_PEER_OPERATIONAL,
         "The station has the decision"},
    [WR_PEER_EV_CALL_PREEMPTED] =
        {"CALL_PREEMPTED",   OPERATIONAL,                 WR_PEER_WAIT_DSD_RSP,
         "Admission no longer serves a call that has a flow"},
    [WR_PEER_EV_DSD_RSP] =
        {"DSD_RSP",          WAIT_DSD_RSP,                WR_PEER_OPERATIONAL,
         "The station has given up the flow"},
    [WR_PEER_EV_DSD_REQ] =
        {"DSD_REQ",          AFTER_REQUEST,               WR_PEER_SEND_DSD_RSP,
         "The station ends its call"},
    [WR_PEER_EV_LAST_RSP_SENT] =
        {"LAST_RSP_SENT",    SEND_REG_RSP | SEND_DSD_RSP, WR_PEER_SEND_DREG_CMD,
         "The message has found room in a frame, and the station needs nothing more"},
    [WR_PEER_EV_CALL_ENDED] =
        {"CALL_ENDED",       OPERATIONAL,                 WR_PEER_SEND_DREG_CMD,
         "A call that has no flow is blocked, has expired or is terminated"},
    [WR_PEER_EV_DREG_REQ] =
        {"DREG_REQ",         HAS_CIDS,                    WR_PEER_SEND_DREG_CMD,
         "The station asks to leave. Any call ends"},
    [WR_PEER_EV_DREG_CMD_SENT] =
        {"DREG_CMD_SENT",    SEND_DREG_CMD,               WR_PEER_FREE,
         "The message has found room in a frame, and the CIDs are released"},
    [WR_PEER_EV_X5_EXPIRED] =
        {"X5_EXPIRED",       OPERATIONAL,                 WR_FSM_SAME_STATE,
         "It polls the station, so that one that has vanished frees its channels"},
    [WR_PEER_EV_KEEPALIVE] =
        {"KEEPALIVE",        OPERATIONAL,                 WR_FSM_SAME_STATE,
         "The station answers that poll with an RNG-REQ on its basic CID. X5 starts again"},
    [WR_PEER_EV_X4_EXPIRED] =
        {"X4_EXPIRED",       POLLING,                     WR_FSM_SAME_STATE,
         "No reply has come. It repeats the state's message and poll"},
    [WR_PEER_EV_RETRY_LIMIT] =
        {"RETRY_LIMIT",      POLLING,                     WR_PEER_SEND_DREG_CMD,
         "No reply has come after 8 repeats. Any call ends"},
};
/* clang-format on */

const wr_fsm wr_peer_fsm = {"peer", STATES, WR_COUNT_OF(STATES), EVENTS, WR_COUNT_OF(EVENTS)};
