/* The state table of contention-based CDMA ranging (IEEE 802.16e OFDMA), at the mobile station.
 * One machine serves initial, handover and periodic ranging and bandwidth requests. contention.c
 * raises the events and takes the actions. */
#include "ms/contention_fsm.h"

#include "util/array.h"

enum {
    IDLE = WR_FSM_BIT(WR_CONTENTION_IDLE),
    SCAN = WR_FSM_BIT(WR_CONTENTION_SCAN),
    BACKOFF = WR_FSM_BIT(WR_CONTENTION_BACKOFF),
    WAIT_RSP = WR_FSM_BIT(WR_CONTENTION_WAIT_RSP),
    WAIT_ALLOC = WR_FSM_BIT(WR_CONTENTION_WAIT_ALLOC),
    WAIT_REPLY = WR_FSM_BIT(WR_CONTENTION_WAIT_REPLY),

    WAITING = WAIT_RSP | WAIT_ALLOC | WAIT_REPLY,
    /* A response that was sent just as T3 expired finds the station in backoff again. */
    CODE_OUTSTANDING = BACKOFF | WAIT_RSP | WAIT_ALLOC,
};

/* clang-format off */
static const wr_fsm_state STATES[] = {
    [WR_CONTENTION_IDLE]       = {"IDLE",       WR_NO_TIMER,  "The station is not contending"},
    [WR_CONTENTION_SCAN]       = {"SCAN",       WR_TIMER_T12, "It has not yet received a UCD"},
    [WR_CONTENTION_BACKOFF]    = {"BACKOFF",    WR_TIMER_T2,  "It lets a random number of opportunities pass"},
    [WR_CONTENTION_WAIT_RSP]   = {"WAIT_RSP",   WR_TIMER_T3,  "It has sent a code, and waits for an RNG-RSP or a CDMA allocation"},
    [WR_CONTENTION_WAIT_ALLOC] = {"WAIT_ALLOC", WR_TIMER_T3,  "It is ranged, and waits for a CDMA allocation"},
    [WR_CONTENTION_WAIT_REPLY] = {"WAIT_REPLY", WR_TIMER_T3,  "It has sent RNG-REQ, DSC-REQ or DSD-REQ in the allocation, and waits for the reply"},
};

static const wr_fsm_event EVENTS[] = {
    [WR_CONTENTION_EV_START] =
        {"START",            IDLE | BACKOFF | WAITING,        WR_CONTENTION_BACKOFF,
         "The session starts ranging or a bandwidth request, with all its retries"},
    [WR_CONTENTION_EV_NO_UCD] =
        {"NO_UCD",           IDLE,                            WR_CONTENTION_SCAN,
         "The session starts ranging before a UCD has been received"},
    [WR_CONTENTION_EV_UCD] =
        {"UCD",              SCAN,                            WR_CONTENTION_BACKOFF,
         "The first UCD is received"},
    [WR_CONTENTION_EV_UCD_CHANGED] =
        {"UCD_CHANGED",      BACKOFF,                         WR_CONTENTION_BACKOFF,
         "A new UCD changes the backoff window. The station draws again, unless it is `legacy`. It also does so if its new codes cannot be sent in the periodic region"},
    [WR_CONTENTION_EV_OPPORTUNITY] =
        {"OPPORTUNITY",      BACKOFF,                         WR_CONTENTION_WAIT_RSP,
         "The drawn opportunity comes, and the station sends a random code in it"},
    [WR_CONTENTION_EV_RNG_RSP_CONTINUE] =
        {"RNG_RSP_CONTINUE", CODE_OUTSTANDING,                WR_CONTENTION_BACKOFF,
         "An RNG-RSP names its code and says continue. It applies the corrections, resets the window, and backs off in the region that `ranging.follow_up` names"},
    [WR_CONTENTION_EV_RNG_RSP_SUCCESS] =
        {"RNG_RSP_SUCCESS",  CODE_OUTSTANDING,                WR_CONTENTION_WAIT_ALLOC,
         "An RNG-RSP names its code and says success. It applies the corrections"},
    [WR_CONTENTION_EV_PERIODIC_SUCCESS] =
        {"PERIODIC_SUCCESS", BACKOFF | WAIT_RSP,              WR_CONTENTION_IDLE,
         "The same for a periodic ranging code, which no allocation follows"},
    [WR_CONTENTION_EV_CDMA_ALLOCATION] =
        {"CDMA_ALLOCATION",  CODE_OUTSTANDING,                WR_CONTENTION_WAIT_REPLY,
         "A CDMA_Allocation_IE names its code, and it sends its message there"},
    [WR_CONTENTION_EV_STOP] =
        {"STOP",             BACKOFF | WAITING,               WR_CONTENTION_IDLE,
         "The session has had its reply, or no longer needs one"},
    [WR_CONTENTION_EV_T3_EXPIRED] =
        {"T3_EXPIRED",       WAITING,                         WR_CONTENTION_BACKOFF,
         "It counts a retry, doubles the window and raises its power. An entering station retries in the initial region"},
    [WR_CONTENTION_EV_RNG_RSP_ABORT] =
        {"RNG_RSP_ABORT",    WAIT_REPLY,                      WR_CONTENTION_BACKOFF,
         "The base station has no CIDs to give. The station retries as after T3"},
    [WR_CONTENTION_EV_CIDS_LOST] =
        {"CIDS_LOST",        IDLE,                            WR_CONTENTION_BACKOFF,
         "The session has lost its CIDs while it registered. The station retries as after T3"},
    [WR_CONTENTION_EV_RETRY_LIMIT] =
        {"RETRY_LIMIT",      IDLE | WAITING,                  WR_CONTENTION_IDLE,
         "One of the last three happens, and `ranging.retries` are spent. Contention fails"},
    [WR_CONTENTION_EV_CONTINUE_LIMIT] =
        {"CONTINUE_LIMIT",   CODE_OUTSTANDING,                WR_CONTENTION_IDLE,
         "It is told to continue more than `ranging.retries` + 16 times. Contention fails"},
    [WR_CONTENTION_EV_T2_EXPIRED] =
        {"T2_EXPIRED",       BACKOFF,                         WR_CONTENTION_IDLE,
         "No opportunity that it may use has been advertised. Contention fails"},
    [WR_CONTENTION_EV_T12_EXPIRED] =
        {"T12_EXPIRED",      SCAN,                            WR_CONTENTION_IDLE,
         "No UCD has come. Contention fails"},
    [WR_CONTENTION_EV_NO_CODES] =
        {"NO_CODES",         IDLE | SCAN | BACKOFF | WAITING, WR_CONTENTION_IDLE,
         "It would back off, but the UCD has no codes for its purpose"},
};
/* clang-format on */

const wr_fsm wr_contention_fsm = {"contention", STATES, WR_COUNT_OF(STATES), EVENTS,
                                  WR_COUNT_OF(EVENTS)};
