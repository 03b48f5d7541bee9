/* The state table of a mobile station's session: IEEE 802.16e network entry (ranging, SBC, REG),
 * then one service flow (DSA, DSC, DSD). session.c raises the events and takes the actions. */
#include "ms/session_fsm.h"

#include "util/array.h"

enum {
    OFF = WR_FSM_BIT(WR_SESSION_OFF),
    RANGING = WR_FSM_BIT(WR_SESSION_RANGING),
    REGISTERING = WR_FSM_BIT(WR_SESSION_REGISTERING),
    NO_FLOW = WR_FSM_BIT(WR_SESSION_NO_FLOW),
    IN_CALL = WR_FSM_BIT(WR_SESSION_IN_CALL),
    WAIT_DSC_RSP = WR_FSM_BIT(WR_SESSION_WAIT_DSC_RSP),
    WAIT_DSD_RSP = WR_FSM_BIT(WR_SESSION_WAIT_DSD_RSP),

    HAS_FLOW = IN_CALL | WAIT_DSC_RSP | WAIT_DSD_RSP,
    OPERATIONAL = NO_FLOW | HAS_FLOW,
    HAS_CIDS = REGISTERING | OPERATIONAL,
};

/* clang-format off */
static const wr_fsm_state STATES[] = {
    [WR_SESSION_OFF]          = {"OFF",          WR_NO_TIMER, "The station has not arrived, or has left"},
    [WR_SESSION_RANGING]      = {"RANGING",      WR_NO_TIMER, "It has no CIDs, and contends in initial or handover ranging"},
    [WR_SESSION_REGISTERING]  = {"REGISTERING",  WR_TIMER_T6, "It has CIDs, and sends SBC-REQ, REG-REQ and DSA-REQ as it is polled"},
    [WR_SESSION_NO_FLOW]      = {"NO_FLOW",      WR_TIMER_X1, "Its call is queued, blocked or preempted"},
    [WR_SESSION_IN_CALL]      = {"IN_CALL",      WR_TIMER_X1, "It has a service flow. X2 runs too, and X3 if the call will resize"},
    [WR_SESSION_WAIT_DSC_RSP] = {"WAIT_DSC_RSP", WR_TIMER_X1, "It requests bandwidth and sends DSC-REQ, to resize its call"},
    [WR_SESSION_WAIT_DSD_RSP] = {"WAIT_DSD_RSP", WR_TIMER_X1, "It requests bandwidth and sends DSD-REQ, to end its call"},
};

/* Our base station never rejects a call that it has admitted. If another does, X2 and X3 keep
 * running, which is why NO_FLOW accepts their expiry. */
static const wr_fsm_event EVENTS[] = {
    [WR_SESSION_EV_ARRIVAL] =
        {"ARRIVAL",             OFF,                              WR_SESSION_RANGING,
         "The station arrives, and starts contention"},
    [WR_SESSION_EV_RANGING_FAILED] =
        {"RANGING_FAILED",      RANGING,                          WR_SESSION_OFF,
         "Contention fails, and the station gives up"},
    [WR_SESSION_EV_RNG_RSP_CIDS] =
        {"RNG_RSP_CIDS",        RANGING | HAS_CIDS,               WR_SESSION_REGISTERING,
         "An RNG-RSP with its MAC address gives it CIDs. It will send SBC-REQ"},
    [WR_SESSION_EV_SBC_RSP] =
        {"SBC_RSP",             HAS_CIDS,                         WR_FSM_SAME_STATE,
         "It will send REG-REQ"},
    [WR_SESSION_EV_REG_RSP] =
        {"REG_RSP",             HAS_CIDS,                         WR_FSM_SAME_STATE,
         "It will send DSA-REQ, or DREG-REQ if it makes no call"},
    [WR_SESSION_EV_DSA_RSP_OK] =
        {"DSA_RSP_OK",          REGISTERING | NO_FLOW,            WR_SESSION_IN_CALL,
         "Its call is admitted. It will send DSA-ACK"},
    [WR_SESSION_EV_DSA_RSP_REJECT] =
        {"DSA_RSP_REJECT",      HAS_CIDS,                         WR_SESSION_NO_FLOW,
         "Its call is queued or blocked. It will send DSA-ACK"},
    [WR_SESSION_EV_DSA_REQ] =
        {"DSA_REQ",             REGISTERING | NO_FLOW,            WR_SESSION_IN_CALL,
         "The base station offers a flow to a call that waited. It will send DSA-RSP"},
    [WR_SESSION_EV_DSD_REQ] =
        {"DSD_REQ",             HAS_FLOW,                         WR_SESSION_NO_FLOW,
         "The base station preempts its call. It will send DSD-RSP"},
    [WR_SESSION_EV_X3_EXPIRED] =
        {"X3_EXPIRED",          NO_FLOW | IN_CALL,                WR_SESSION_WAIT_DSC_RSP,
         "It is time to resize the call"},
    [WR_SESSION_EV_DSC_RSP] =
        {"DSC_RSP",             WAIT_DSC_RSP,                     WR_SESSION_IN_CALL,
         "The new size is granted or refused. It will send DSC-ACK"},
    [WR_SESSION_EV_X2_EXPIRED] =
        {"X2_EXPIRED",          NO_FLOW | IN_CALL | WAIT_DSC_RSP, WR_SESSION_WAIT_DSD_RSP,
         "It is time to end the call"},
    [WR_SESSION_EV_DSD_RSP] =
        {"DSD_RSP",             HAS_CIDS,                         WR_SESSION_OFF,
         "The end of its call is confirmed, and it leaves"},
    [WR_SESSION_EV_DREG_CMD] =
        {"DREG_CMD",            HAS_CIDS,                         WR_SESSION_OFF,
         "The base station deregisters it"},
    [WR_SESSION_EV_T4_EXPIRED] =
        {"T4_EXPIRED",          OPERATIONAL,                      WR_FSM_SAME_STATE,
         "It starts periodic ranging, unless it is contending already"},
    [WR_SESSION_EV_T6_EXPIRED] =
        {"T6_EXPIRED",          REGISTERING,                      WR_SESSION_RANGING,
         "The base station is silent. The station drops its CIDs and ranges again"},
    [WR_SESSION_EV_X1_EXPIRED] =
        {"X1_EXPIRED",          OPERATIONAL,                      WR_SESSION_OFF,
         "The base station is silent, and the station leaves"},
    [WR_SESSION_EV_NEW_CIDS_REASSIGNED] =
        {"NEW_CIDS_REASSIGNED", REGISTERING,                      WR_SESSION_RANGING,
         "Its CIDs are given to another station while it registers. It ranges again"},
    [WR_SESSION_EV_CIDS_REASSIGNED] =
        {"CIDS_REASSIGNED",     OPERATIONAL,                      WR_SESSION_OFF,
         "Its CIDs are given to another station later on, and it leaves"},
};
/* clang-format on */

const wr_fsm wr_session_fsm = {"session", STATES, WR_COUNT_OF(STATES), EVENTS, WR_COUNT_OF(EVENTS)};
