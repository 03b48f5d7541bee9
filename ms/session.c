/* A mobile station's session: IEEE 802.16e network entry, then one service flow. The state table is
 * in session_fsm.c.
 *
 * Once the station has CIDs the base station leads. It repeats whatever was lost and polls for each
 * reply, so a station only has to answer the last message that it received. A message that the
 * state does not accept is such a repeat: it is acknowledged again, and changes nothing else. */
#include <math.h>

#include "ms/contention.h"

/* A station opens each kind of transaction once; the one for its call is 0. */
enum { RESIZE_TRANSACTION = 1, HANG_UP_TRANSACTION = 2 };

static void report(const wr_station *station, const wr_ms_context *context, wr_event_kind kind,
                   wr_reason reason)
{
    const int64_t heard_frame = context->frame - context->config.latency_frames;
    const wr_station_event event = {
        .station = station->id,
        .station_class = station->profile->call.call_class,
        .group = station->profile->group,
        .attempts = station->attempts,
        .entry_frames =
            kind == WR_EVENT_ENTERED ? (uint32_t)(heard_frame - station->arrived_frame) : 0,
        .cid = station->basic_cid,
        .reason = reason,
        .will_redial = station->may_redial && (kind == WR_EVENT_GAVE_UP || kind == WR_EVENT_LEFT),
    };
    WR_PUSH(*context->events, (wr_event){kind, context->frame, .station = event});
}

static void report_arrival(const wr_station *station, const wr_ms_context *context)
{
    const wr_station_event event = {
        .station = station->id,
        .station_class = station->profile->call.call_class,
        .group = station->profile->group,
        .caller_number = context->config.reports_callers ? station->caller + 1 : 0,
        .redials = station->redials,
        .may_redial = station->may_redial,
        .since_first_frames = station->arrived_frame - station->first_arrived_frame,
    };
    WR_PUSH(*context->events, (wr_event){WR_EVENT_ARRIVED, context->frame, .station = event});
}

/* The only place where the state changes. */
static inline void dispatch(wr_station *station, const wr_ms_context *context,
                            wr_session_event event)
{
    station->session =
        wr_fsm_dispatch(&wr_session_fsm, station->session, event, context->monitor, context->frame,
                        wr_station_address(station, &context->config));
}

static bool accepts(const wr_station *station, wr_session_event event)
{
    return wr_fsm_accepts(&wr_session_fsm, station->session, event);
}

static void drop_cids_and_timers(wr_station *station)
{
    station->basic_cid = 0;
    station->pending_message = WR_NO_MESSAGE;
    station->supervision_frame = WR_NEVER;
    station->resize_frame = WR_NEVER;
    station->hang_up_frame = WR_NEVER;
    station->periodic_frame = WR_NEVER;
}

/* Keeps what is left of a call that is cut off. */
static void interrupt_call(wr_station *station, const wr_ms_context *context)
{
    const int64_t left_frames =
        station->session == WR_SESSION_WAIT_DSD_RSP ? 0 : station->hang_up_frame - context->frame;
    station->call_length_s = wr_resumed_length_s(station->profile, station->has_traced_length,
                                                 (double)left_frames * WR_FRAME_S, &station->rng);
}

static void prepare_redial(wr_station *station, const wr_ms_context *context)
{
    if (station->hang_up_frame != WR_NEVER) {
        interrupt_call(station, context);
    }
    const wr_arrival failed = {
        .profile = station->profile,
        .call_length_s = station->call_length_s,
        .caller = station->caller,
        .redials = station->redials,
        .first_arrived_us = station->first_arrived_frame * WR_FRAME_US,
        .has_traced_length = station->has_traced_length,
    };
    WR_PUSH(*context->failures, failed);
}

/* For an event that leads to OFF. */
static void leave(wr_station *station, const wr_ms_context *context, wr_session_event event,
                  wr_reason reason)
{
    if (station->may_redial) {
        prepare_redial(station, context);
    }
    dispatch(station, context, event);
    report(station, context, station->has_entered ? WR_EVENT_LEFT : WR_EVENT_GAVE_UP, reason);
    wr_contention_stop(station, context);
    drop_cids_and_timers(station);
}

/* A station that has CIDs does not give up when contention fails. It waits for its next poll. */
static void give_up_if_failed(wr_station *station, const wr_ms_context *context,
                              wr_contention_outcome outcome)
{
    if (outcome.has_failed && accepts(station, WR_SESSION_EV_RANGING_FAILED)) {
        leave(station, context, WR_SESSION_EV_RANGING_FAILED, outcome.reason);
    }
}

void wr_station_arrive(wr_station *station, const wr_ms_context *context, const wr_arrival *arrival)
{
    *station = (wr_station){
        .profile = arrival->profile,
        .id = arrival->id,
        .caller = arrival->caller,
        .rng = arrival->rng,
        .redials = arrival->redials,
        .may_redial = arrival->may_redial,
        .arrived_frame = context->frame,
        .first_arrived_frame =
            arrival->redials > 0 ? arrival->first_arrived_us / WR_FRAME_US : context->frame,
        .call_length_s = arrival->call_length_s,
        .has_traced_length = arrival->has_traced_length,
        .coverage = arrival->coverage,
        .session = WR_SESSION_OFF,
        .contention.state = WR_CONTENTION_IDLE,
    };
    dispatch(station, context, WR_SESSION_EV_ARRIVAL);
    drop_cids_and_timers(station);
    report_arrival(station, context);
    wr_contention_start(station, context, wr_profile_entry_purpose(arrival->profile));
}

/* A station that is still registering ranges again, and any other leaves. */
static void lose_cids(wr_station *station, const wr_ms_context *context,
                      wr_session_event if_registering, wr_session_event otherwise)
{
    if (!accepts(station, if_registering)) {
        leave(station, context, otherwise, WR_REASON_LOST);
        return;
    }
    dispatch(station, context, if_registering);
    drop_cids_and_timers(station);
    give_up_if_failed(
        station, context,
        wr_contention_retry(station, context, WR_CONTENTION_EV_CIDS_LOST, WR_REASON_LOST));
}

void wr_station_cids_reassigned(wr_station *station, const wr_ms_context *context)
{
    lose_cids(station, context, WR_SESSION_EV_NEW_CIDS_REASSIGNED, WR_SESSION_EV_CIDS_REASSIGNED);
}

static void request_bandwidth(wr_station *station, const wr_ms_context *context,
                              wr_session_event event)
{
    dispatch(station, context, event);
    station->resize_frame = WR_NEVER;
    wr_contention_start(station, context, WR_FOR_REQUEST);
}

void wr_station_run_timers(wr_station *station, const wr_ms_context *context)
{
    if (station->supervision_frame <= context->frame) {
        lose_cids(station, context, WR_SESSION_EV_T6_EXPIRED, WR_SESSION_EV_X1_EXPIRED);
    }
    if (station->hang_up_frame <= context->frame) {
        station->hang_up_frame = WR_NEVER;
        station->may_redial = false;
        request_bandwidth(station, context, WR_SESSION_EV_X2_EXPIRED);
    } else if (station->resize_frame <= context->frame) {
        request_bandwidth(station, context, WR_SESSION_EV_X3_EXPIRED);
    }
    if (station->periodic_frame <= context->frame) {
        dispatch(station, context, WR_SESSION_EV_T4_EXPIRED);
        station->periodic_frame = context->frame + context->config.period_frames;
        if (station->contention.state == WR_CONTENTION_IDLE) {
            wr_contention_start(station, context, WR_FOR_PERIODIC);
        }
    }
    if (station->contention.deadline_frame <= context->frame) {
        give_up_if_failed(station, context, wr_contention_time_out(station, context));
    }
}

static void take_cids(wr_station *station, const wr_ms_context *context, const wr_rng_rsp *response)
{
    if (response->status == WR_RANGING_ABORT) {
        if (station->contention.state == WR_CONTENTION_WAIT_REPLY) {
            give_up_if_failed(station, context,
                              wr_contention_retry(station, context, WR_CONTENTION_EV_RNG_RSP_ABORT,
                                                  WR_REASON_ABORTED));
        }
        return;
    }
    const bool are_new = !station->has_entered || response->basic_cid != station->basic_cid;
    dispatch(station, context, WR_SESSION_EV_RNG_RSP_CIDS);
    wr_contention_stop(station, context);
    drop_cids_and_timers(station);
    station->basic_cid = response->basic_cid;
    station->primary_cid = response->primary_cid;
    station->pending_message = WR_SBC_REQ;
    if (are_new) {
        report(station, context, station->has_entered ? WR_EVENT_REENTERED : WR_EVENT_ENTERED,
               WR_REASON_RELEASED);
    }
    station->has_entered = true;
    station->may_redial &= station->profile->makes_call;
}

/* Periodic ranging starts with the first decision on the call. */
static void become_operational(wr_station *station, const wr_ms_context *context,
                               wr_session_event event)
{
    if (station->session == WR_SESSION_REGISTERING && context->config.period_frames > 0) {
        station->periodic_frame = context->frame + context->config.period_frames;
    }
    dispatch(station, context, event);
}

static int64_t frame_after(const wr_ms_context *context, double delay_s)
{
    const int64_t frames = llrint(delay_s / WR_FRAME_S);
    return context->frame + (frames > 1 ? frames : 1);
}

static void start_call(wr_station *station, const wr_ms_context *context, wr_session_event event,
                       uint32_t flow_id)
{
    if (!accepts(station, event)) {
        return;
    }
    become_operational(station, context, event);
    station->flow_id = flow_id;
    station->hang_up_frame = frame_after(context, station->call_length_s);
    if (station->profile->resize_units > 0 && !station->has_resized) {
        station->resize_frame = frame_after(context, station->profile->resize_after_s);
    }
}

static void finish_resize(wr_station *station, const wr_ms_context *context)
{
    station->pending_message = WR_DSC_ACK;
    station->has_resized = true;
    if (accepts(station, WR_SESSION_EV_DSC_RSP)) {
        dispatch(station, context, WR_SESSION_EV_DSC_RSP);
        wr_contention_stop(station, context);
    }
}

static void suspend_call(wr_station *station, const wr_ms_context *context)
{
    if (!accepts(station, WR_SESSION_EV_DSD_REQ)) {
        return;
    }
    interrupt_call(station, context);
    dispatch(station, context, WR_SESSION_EV_DSD_REQ);
    wr_contention_stop(station, context);
    station->resize_frame = WR_NEVER;
    station->hang_up_frame = WR_NEVER;
}

static void receive_flow_message(wr_station *station, const wr_ms_context *context,
                                 wr_message_type type, const wr_flow_message *flow)
{
    station->transaction = flow->transaction;
    if (type == WR_DSD_REQ) {
        station->pending_message = WR_DSD_RSP;
        suspend_call(station, context);
    } else if (type == WR_DSC_RSP) {
        finish_resize(station, context);
    } else if (type == WR_DSA_REQ) {
        station->pending_message = WR_DSA_RSP;
        start_call(station, context, WR_SESSION_EV_DSA_REQ, flow->flow_id);
    } else if (flow->confirmation == WR_CONFIRM_OK) {
        station->pending_message = WR_DSA_ACK;
        start_call(station, context, WR_SESSION_EV_DSA_RSP_OK, flow->flow_id);
    } else {
        station->pending_message = WR_DSA_ACK;
        become_operational(station, context, WR_SESSION_EV_DSA_RSP_REJECT);
    }
}

static void restart_supervision(wr_station *station, const wr_ms_context *context)
{
    if (station->basic_cid != 0) {
        const wr_timer timer = wr_session_fsm.states[station->session].timer;
        station->supervision_frame = context->frame + wr_timers[timer].frames;
    }
}

void wr_station_receive(wr_station *station, const wr_ms_context *context,
                        const wr_message *message)
{
    switch (message->type) {
    case WR_RNG_RSP:
        if (message->rng_rsp.address == 0) {
            give_up_if_failed(station, context,
                              wr_contention_take_response(station, context, &message->rng_rsp));
            return;
        }
        take_cids(station, context, &message->rng_rsp);
        break;
    case WR_SBC_RSP:
        dispatch(station, context, WR_SESSION_EV_SBC_RSP);
        station->pending_message = WR_REG_REQ;
        break;
    case WR_REG_RSP:
        dispatch(station, context, WR_SESSION_EV_REG_RSP);
        station->pending_message = station->profile->makes_call ? WR_DSA_REQ : WR_DREG_REQ;
        break;
    case WR_DSA_REQ:
    case WR_DSA_RSP:
    case WR_DSC_RSP:
    case WR_DSD_REQ:
        receive_flow_message(station, context, message->type, &message->flow);
        break;
    case WR_DSD_RSP:
        leave(station, context, WR_SESSION_EV_DSD_RSP, WR_REASON_RELEASED);
        break;
    case WR_DREG_CMD:
        leave(station, context, WR_SESSION_EV_DREG_CMD, WR_REASON_RELEASED);
        break;
    default:
        break;
    }
    restart_supervision(station, context);
}

static wr_message next_message(const wr_station *station, const wr_ms_context *context)
{
    const wr_call_request *call = &station->profile->call;
    if (station->session == WR_SESSION_RANGING) {
        const wr_rng_req request = {
            .address = wr_station_address(station, &context->config),
            .is_handover = call->call_class == WR_CLASS_HANDOFF,
            .is_emergency = wr_station_is_emergency(station),
        };
        return (wr_message){WR_RNG_REQ, WR_RANGING_CID, .rng_req = request};
    }
    wr_message message = {station->pending_message, station->primary_cid,
                          .flow.transaction = station->transaction};
    if (message.type == WR_NO_MESSAGE && station->session == WR_SESSION_WAIT_DSD_RSP) {
        message.type = WR_DSD_REQ;
        message.flow.transaction = HANG_UP_TRANSACTION;
    } else if (message.type == WR_NO_MESSAGE && station->session == WR_SESSION_WAIT_DSC_RSP) {
        message.type = WR_DSC_REQ;
        message.flow.transaction = RESIZE_TRANSACTION;
    }
    switch (message.type) {
    case WR_NO_MESSAGE: /* a keep-alive poll: it shows that it is still there */
        return (wr_message){.type = WR_RNG_REQ, .cid = station->basic_cid};
    case WR_SBC_REQ:
    case WR_DREG_REQ:
        return (wr_message){.type = message.type, .cid = station->basic_cid};
    case WR_DSA_REQ:
        message.flow.call = *call;
        break;
    case WR_DSC_REQ:
        message.flow.flow_id = station->flow_id;
        message.flow.call.units = station->profile->resize_units;
        break;
    case WR_DSD_REQ:
    case WR_DSD_RSP:
        message.flow.flow_id = station->flow_id;
        break;
    default:
        break;
    }
    return message;
}

void wr_station_use_grant(wr_station *station, const wr_ms_context *context, uint32_t index,
                          const wr_grant *grant)
{
    if (grant->cid != WR_BROADCAST_CID) {
        restart_supervision(station, context);
    } else if (!wr_contention_take_grant(station, context)) {
        return;
    }
    const wr_correction correction = wr_within_power_limit(station->correction, &station->coverage,
                                                           context->config.burst_subchannels);
    const wr_sent_burst burst = {wr_station_sender(station, correction), index,
                                 next_message(station, context)};
    if (wr_message_bytes(&burst.message) <= (uint32_t)grant->slots * WR_SLOT_BYTES) {
        station->pending_message = WR_NO_MESSAGE;
        WR_PUSH(context->uplink->bursts, burst);
    }
}
