/* IEEE 802.16e network entry and dynamic service flows at the base station. The state table is in
 * peer_fsm.c.
 *
 * The base station leads, by stop-and-wait: each state sends one message and may poll for one
 * reply, and repeats both until that reply comes. Admission may decide about a call at any time.
 * The station is told once its peer is OPERATIONAL, so that transactions never overlap. */
#include "bs/protocol.h"

#include <math.h>
#include <stdlib.h>

#include "util/timer_wheel.h"

enum {
    MAX_REPEATS = 8,
    OWN_TRANSACTIONS = 0x8000, /* those that the base station opens have this bit */
};

void wr_protocol_open(wr_protocol *protocol, const wr_bs_config *config,
                      wr_admission_adapter *admission)
{
    *protocol = (wr_protocol){
        .admission = admission,
        .stations.max_stations = config->max_stations,
        .scheduler = {.stations = &protocol->stations,
                      .x4_frames = 2 * (int64_t)config->latency_frames},
        .monitor.observer = config->observer,
    };
}

void wr_protocol_close(wr_protocol *protocol)
{
    wr_station_table_free(&protocol->stations);
    wr_scheduler_free(&protocol->scheduler);
    free(protocol->refused.items);
}

bool wr_protocol_check(const wr_protocol *protocol, wr_error *error)
{
    const bool failed = wr_station_table_failed(&protocol->stations) ||
                        wr_scheduler_failed(&protocol->scheduler) || protocol->refused.failed;
    return failed ? wr_fail_memory(error) : wr_fsm_check(&protocol->monitor, error);
}

static double now_s(const wr_protocol *protocol)
{
    return (double)protocol->frame * WR_FRAME_S;
}

/* The only place where a peer's state changes. */
static inline void dispatch(wr_protocol *protocol, wr_peer *peer, wr_peer_event event)
{
    peer->state = wr_fsm_dispatch(&wr_peer_fsm, peer->state, event, &protocol->monitor,
                                  protocol->frame, peer->address);
}

/* For an event that leads to a state with a message to send. */
static inline void begin_exchange(wr_protocol *protocol, wr_peer *peer, wr_peer_event event)
{
    dispatch(protocol, peer, event);
    peer->repeats = 0;
    wr_scheduler_queue_message(&protocol->scheduler, peer);
}

/* Compares what admission has decided with what an OPERATIONAL peer's station has been told, and
 * opens the transaction that tells it the difference. */
static void reconcile(wr_protocol *protocol, wr_peer *peer)
{
    const bool is_served = peer->call_status == WR_PEER_CALL_SERVED;
    if (is_served != peer->has_flow) {
        peer->has_flow = is_served;
        peer->transaction = (uint16_t)((peer->transaction + 1) | OWN_TRANSACTIONS);
        begin_exchange(protocol, peer,
                       is_served ? WR_PEER_EV_CALL_ADMITTED : WR_PEER_EV_CALL_PREEMPTED);
    } else if (peer->call_status == WR_PEER_CALL_OVER) {
        begin_exchange(protocol, peer, WR_PEER_EV_CALL_ENDED);
    } else {
        peer->repeats = 0;
        wr_scheduler_start_x5(&protocol->scheduler, peer, protocol->frame);
    }
}

/* The awaited reply has come, or a message that awaits none has been sent. */
static inline void finish_exchange(wr_protocol *protocol, wr_peer *peer)
{
    dispatch(protocol, peer, wr_peer_exchanges[peer->state].on_done);
    if (peer->state == WR_PEER_OPERATIONAL) {
        reconcile(protocol, peer);
    } else if (peer->state == WR_PEER_FREE) {
        wr_scheduler_remove(&protocol->scheduler, peer);
        wr_station_table_remove(&protocol->stations, peer);
    } else {
        peer->repeats = 0;
        wr_scheduler_queue_message(&protocol->scheduler, peer);
    }
}

static wr_peer_call_status call_status_after(wr_decision_kind decision)
{
    switch (decision) {
    case WR_CALL_QUEUED:
    case WR_CALL_PREEMPTED:
        return WR_PEER_CALL_QUEUED;
    case WR_CALL_BLOCKED:
    case WR_CALL_EXPIRED:
    case WR_CALL_TERMINATED:
    case WR_CALL_COMPLETED:
        return WR_PEER_CALL_OVER;
    default:
        return WR_PEER_CALL_SERVED;
    }
}

static void apply_decisions(wr_protocol *protocol, wr_decisions decisions)
{
    for (size_t i = 0; i < decisions.count; i++) {
        wr_peer *peer = &protocol->stations.peers.items[wr_decision_cid(&decisions.items[i])];
        const wr_peer_call_status before = peer->call_status;
        peer->call = decisions.items[i].call;
        peer->call_status = call_status_after(decisions.items[i].kind);
        /* A change of size sends nothing, so it must not put off the poll that a station needs. */
        if (peer->state == WR_PEER_OPERATIONAL && peer->call_status != before) {
            reconcile(protocol, peer);
        }
    }
}

/* For an event that ends any call that the peer has. */
static void end_call(wr_protocol *protocol, wr_peer *peer, wr_peer_event event)
{
    begin_exchange(protocol, peer, event);
    peer->has_flow = false;
    if (peer->call_status == WR_PEER_CALL_QUEUED || peer->call_status == WR_PEER_CALL_SERVED) {
        apply_decisions(protocol, wr_admission_adapter_release(protocol->admission, now_s(protocol),
                                                               peer->call));
    }
    peer->call_status = WR_PEER_CALL_OVER;
}

/* A station that enters again has forgotten any call that it had, so that call ends. One that only
 * missed its RNG-RSP has none yet, and is sent the same CIDs once more. */
static void receive_entry_request(wr_protocol *protocol, const wr_rng_req *request)
{
    wr_peer *peer = wr_station_table_find_address(&protocol->stations, request->address);
    if (peer != NULL) {
        end_call(protocol, peer, WR_PEER_EV_RNG_REQ);
        wr_station_table_reset(&protocol->stations, peer, request);
        wr_scheduler_queue_message(&protocol->scheduler, peer); /* its class may have changed */
    } else if (wr_scheduler_reserve(&protocol->scheduler) &&
               (peer = wr_station_table_add(&protocol->stations, request)) != NULL) {
        begin_exchange(protocol, peer, WR_PEER_EV_RNG_REQ);
    } else {
        WR_PUSH(protocol->refused, request->address);
    }
}

static void receive_call_request(wr_protocol *protocol, wr_peer *peer, const wr_flow_message *flow)
{
    peer->request = flow->call;
    apply_decisions(protocol, wr_admission_adapter_request(protocol->admission, now_s(protocol),
                                                           &flow->call, peer->basic_cid));
    peer->transaction = flow->transaction;
    peer->has_flow = peer->call_status == WR_PEER_CALL_SERVED;
    finish_exchange(protocol, peer);
}

/* One that comes during another transaction is left for the station to repeat. */
static void receive_resize_request(wr_protocol *protocol, wr_peer *peer,
                                   const wr_flow_message *flow)
{
    if (!wr_fsm_accepts(&wr_peer_fsm, peer->state, WR_PEER_EV_DSC_REQ) ||
        peer->call_status != WR_PEER_CALL_SERVED) {
        return;
    }
    peer->transaction = flow->transaction;
    begin_exchange(protocol, peer, WR_PEER_EV_DSC_REQ);
    const wr_decisions decisions = wr_admission_adapter_resize(protocol->admission, now_s(protocol),
                                                               peer->call, flow->call.units);
    peer->was_resized = true;
    for (size_t i = 0; i < decisions.count; i++) {
        peer->was_resized &= decisions.items[i].kind != WR_CALL_RESIZE_REFUSED;
    }
    apply_decisions(protocol, decisions);
}

/* A message that the peer's state does not expect is ignored. */
static void receive_message(wr_protocol *protocol, const wr_message *message)
{
    const wr_message_type type = message->type;
    if (message->cid == WR_RANGING_CID && type == WR_RNG_REQ && message->rng_req.address != 0) {
        receive_entry_request(protocol, &message->rng_req);
        return;
    }
    wr_peer *peer = wr_station_table_find_cid(&protocol->stations, message->cid);
    if (peer == NULL) {
        return;
    }
    if (type == WR_DSD_REQ && wr_fsm_accepts(&wr_peer_fsm, peer->state, WR_PEER_EV_DSD_REQ)) {
        peer->transaction = message->flow.transaction;
        end_call(protocol, peer, WR_PEER_EV_DSD_REQ);
    } else if (type == WR_DSC_REQ) {
        receive_resize_request(protocol, peer, &message->flow);
    } else if (type == WR_DREG_REQ) {
        end_call(protocol, peer, WR_PEER_EV_DREG_REQ);
    } else if (type != wr_peer_awaits(peer) || type == WR_NO_MESSAGE) {
        return;
    } else if (type == WR_DSA_REQ) {
        receive_call_request(protocol, peer, &message->flow);
    } else if (type == WR_REG_REQ && protocol->admission == NULL) {
        begin_exchange(protocol, peer, WR_PEER_EV_REG_REQ_NO_CALLS);
    } else {
        finish_exchange(protocol, peer);
    }
}

static void run_timers(wr_protocol *protocol)
{
    wr_scheduler *scheduler = &protocol->scheduler;
    wr_peer *peer;
    while ((peer = wr_scheduler_expired(scheduler, WR_QUEUE_X4, protocol->frame)) != NULL) {
        if (peer->repeats++ < MAX_REPEATS) {
            dispatch(protocol, peer, WR_PEER_EV_X4_EXPIRED);
            wr_scheduler_queue_message(scheduler, peer);
        } else {
            end_call(protocol, peer, WR_PEER_EV_RETRY_LIMIT);
        }
    }
    while ((peer = wr_scheduler_expired(scheduler, WR_QUEUE_X5, protocol->frame)) != NULL) {
        begin_exchange(protocol, peer, WR_PEER_EV_X5_EXPIRED);
    }
}

void wr_protocol_receive(wr_protocol *protocol, int64_t frame, const wr_heard_uplink *heard)
{
    protocol->frame = frame;
    protocol->refused.count = 0;
    if (protocol->admission != NULL &&
        wr_admission_next_deadline_s(protocol->admission->core) <= now_s(protocol)) {
        apply_decisions(protocol,
                        wr_admission_adapter_advance(protocol->admission, now_s(protocol)));
    }
    for (size_t i = 0; heard != NULL && i < heard->messages.count; i++) {
        receive_message(protocol, &heard->messages.items[i]);
    }
    run_timers(protocol);
}

bool wr_protocol_has_output(const wr_protocol *protocol)
{
    return wr_scheduler_has_backlog(&protocol->scheduler) || protocol->refused.count > 0;
}

/* Flattened, so that the codec's size checks fold to the few messages that are sent here. */
__attribute__((flatten)) void wr_protocol_send(wr_protocol *protocol, bool is_priority,
                                               wr_downlink *downlink, wr_capacity *room)
{
    wr_scheduler *scheduler = &protocol->scheduler;
    wr_peer *peer;
    while ((peer = wr_scheduler_send_messages(scheduler, is_priority, downlink, room)) != NULL) {
        finish_exchange(protocol, peer);
    }
    wr_scheduler_send_polls(scheduler, is_priority, downlink, room);
    /* A refusal that finds no room is not missed for long: the station's T3 expires. */
    for (size_t i = 0; !is_priority && i < protocol->refused.count; i++) {
        const wr_message refusal = {
            WR_RNG_RSP, WR_RANGING_CID,
            .rng_rsp = {.status = WR_RANGING_ABORT, .address = protocol->refused.items[i]}};
        wr_downlink_add(downlink, room, &refusal, NULL);
    }
}

/* When admission next gives up on a queued call. */
static int64_t next_deadline_frame(const wr_protocol *protocol)
{
    const double deadline_s = protocol->admission != NULL
                                  ? wr_admission_next_deadline_s(protocol->admission->core)
                                  : (double)INFINITY;
    return isinf(deadline_s) ? WR_NEVER : (int64_t)(deadline_s / WR_FRAME_S) + 1;
}

int64_t wr_protocol_next_frame(const wr_protocol *protocol)
{
    if (wr_scheduler_has_backlog(&protocol->scheduler)) {
        return protocol->frame + 1;
    }
    return wr_earlier(next_deadline_frame(protocol),
                      wr_scheduler_next_expiry(&protocol->scheduler));
}
