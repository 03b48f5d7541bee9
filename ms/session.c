/* The session half of a station. Once it has CIDs the base station leads: it repeats whatever was
 * lost and polls for each reply, so a station only has to answer the last thing that it heard. */
#include <math.h>

#include "ms/contention.h"

enum {
    T6_FRAMES = 3 * 1000000 / WR_FRAME_US,
    /* A resting station is polled every WR_REST_FRAMES; it allows for one whole round to
     * be lost. */
    SILENCE_FRAMES = 2 * WR_REST_FRAMES + T6_FRAMES,
};

/* A station opens each kind of transaction once; the one for its call is 0. */
enum { RESIZE_TRANSACTION = 1, HANG_UP_TRANSACTION = 2 };

static void report(const wr_station *station, const wr_ms_world *world, wr_event_kind kind,
                   wr_reason reason)
{
    const int64_t heard_frame = world->frame - world->config.latency_frames;
    const wr_station_event event = {
        .station = station->id,
        .station_class = station->profile->call.call_class,
        .group = station->profile->group,
        .attempts = station->attempts,
        .entry_frames =
            kind == WR_EVENT_ENTERED ? (uint32_t)(heard_frame - station->arrived_frame) : 0,
        .cid = station->basic_cid,
        .reason = reason,
    };
    WR_PUSH(*world->events, (wr_event){kind, world->frame, .station = event});
}

static void clear_session(wr_station *station, wr_session_state state)
{
    station->session = state;
    station->basic_cid = 0;
    station->owed = WR_NO_MESSAGE;
    station->silence_frame = WR_NEVER;
    station->resize_frame = WR_NEVER;
    station->hang_up_frame = WR_NEVER;
    station->periodic_frame = WR_NEVER;
}

static void leave(wr_station *station, const wr_ms_world *world, wr_reason reason)
{
    report(station, world, station->has_entered ? WR_EVENT_LEFT : WR_EVENT_GAVE_UP, reason);
    wr_contention_stop(station);
    clear_session(station, WR_SESSION_GONE);
}

/* Only entry is worth giving up for. A station that has CIDs waits for its next poll instead. */
static void settle(wr_station *station, const wr_ms_world *world, wr_contention_outcome outcome)
{
    if (outcome.has_failed && station->session == WR_SESSION_ENTERING) {
        leave(station, world, outcome.reason);
    }
}

void wr_station_arrive(wr_station *station, const wr_ms_world *world, const wr_arrival *arrival)
{
    *station = (wr_station){
        .profile = arrival->profile,
        .id = arrival->id,
        .rng = arrival->rng,
        .arrived_frame = world->frame,
        .call_length_s = arrival->call_length_s,
    };
    clear_session(station, WR_SESSION_ENTERING);
    report(station, world, WR_EVENT_ARRIVED, WR_REASON_RELEASED);
    const bool is_handover = arrival->profile->call.call_class == WR_CLASS_HANDOFF;
    wr_contention_start(station, world, is_handover ? WR_FOR_HANDOVER : WR_FOR_INITIAL);
}

void wr_station_lose_cids(wr_station *station, const wr_ms_world *world)
{
    if (station->session != WR_SESSION_JOINING) {
        leave(station, world, WR_REASON_LOST);
        return;
    }
    clear_session(station, WR_SESSION_ENTERING);
    settle(station, world, wr_contention_retry(station, world, WR_REASON_LOST));
}

int64_t wr_station_next_frame(const wr_station *station)
{
    const int64_t call_frame = wr_earlier(station->resize_frame, station->hang_up_frame);
    return wr_earlier(wr_earlier(station->contention.deadline_frame, station->silence_frame),
                      wr_earlier(call_frame, station->periodic_frame));
}

static void ask_for_uplink(wr_station *station, const wr_ms_world *world, wr_session_state state)
{
    station->session = state;
    station->resize_frame = WR_NEVER;
    wr_contention_start(station, world, WR_FOR_REQUEST);
}

void wr_station_wake(wr_station *station, const wr_ms_world *world)
{
    if (station->silence_frame <= world->frame) {
        wr_station_lose_cids(station, world);
    }
    if (station->hang_up_frame <= world->frame) {
        station->hang_up_frame = WR_NEVER;
        ask_for_uplink(station, world, WR_SESSION_HANGING_UP);
    } else if (station->resize_frame <= world->frame) {
        ask_for_uplink(station, world, WR_SESSION_RESIZING);
    }
    if (station->periodic_frame <= world->frame) {
        station->periodic_frame = world->frame + world->config.period_frames;
        if (station->contention.state == WR_CONTENTION_QUIET) {
            wr_contention_start(station, world, WR_FOR_PERIODIC);
        }
    }
    if (station->contention.deadline_frame <= world->frame) {
        settle(station, world, wr_contention_time_out(station, world));
    }
}

static void take_cids(wr_station *station, const wr_ms_world *world, const wr_rng_rsp *response)
{
    if (response->status == WR_RANGING_ABORT) {
        if (station->contention.state == WR_CONTENTION_AWAITING_REPLY) {
            settle(station, world, wr_contention_retry(station, world, WR_REASON_ABORTED));
        }
        return;
    }
    wr_contention_stop(station);
    clear_session(station, WR_SESSION_JOINING);
    station->basic_cid = response->basic_cid;
    station->primary_cid = response->primary_cid;
    station->owed = WR_SBC_REQ;
    if (!station->has_entered) {
        station->has_entered = true;
        report(station, world, WR_EVENT_ENTERED, WR_REASON_RELEASED);
    }
}

static void enter_service(wr_station *station, const wr_ms_world *world, wr_session_state state)
{
    if (station->session == WR_SESSION_JOINING && world->config.period_frames > 0) {
        station->periodic_frame = world->frame + world->config.period_frames;
    }
    station->session = state;
}

static int64_t frame_after(const wr_ms_world *world, double delay_s)
{
    const int64_t frames = llrint(delay_s / WR_FRAME_S);
    return world->frame + (frames > 1 ? frames : 1);
}

/* A flow that it has already is a repeat of the message, and changes nothing. */
static void start_call(wr_station *station, const wr_ms_world *world, uint32_t flow_id)
{
    if (station->session != WR_SESSION_JOINING && station->session != WR_SESSION_WAITING) {
        return;
    }
    enter_service(station, world, WR_SESSION_CALLING);
    station->flow_id = flow_id;
    station->hang_up_frame = frame_after(world, station->call_length_s);
    if (station->profile->resize_units > 0 && !station->has_resized) {
        station->resize_frame = frame_after(world, station->profile->resize_after_s);
    }
}

static void finish_resize(wr_station *station)
{
    station->owed = WR_DSC_ACK;
    station->has_resized = true;
    if (station->session == WR_SESSION_RESIZING) {
        station->session = WR_SESSION_CALLING;
        wr_contention_stop(station);
    }
}

static void suspend_call(wr_station *station)
{
    if (station->session < WR_SESSION_CALLING) {
        return;
    }
    wr_contention_stop(station);
    station->session = WR_SESSION_WAITING;
    station->resize_frame = WR_NEVER;
    station->hang_up_frame = WR_NEVER;
    station->call_length_s = wr_law_draw(&station->profile->hold_s, &station->rng);
}

static void hear_flow_message(wr_station *station, const wr_ms_world *world, wr_message_type type,
                              const wr_flow_message *flow)
{
    station->transaction = flow->transaction;
    if (type == WR_DSD_REQ) {
        station->owed = WR_DSD_RSP;
        suspend_call(station);
    } else if (type == WR_DSC_RSP) {
        finish_resize(station);
    } else if (type == WR_DSA_REQ || flow->confirmation == WR_CONFIRM_OK) {
        station->owed = type == WR_DSA_REQ ? WR_DSA_RSP : WR_DSA_ACK;
        start_call(station, world, flow->flow_id);
    } else {
        station->owed = WR_DSA_ACK;
        enter_service(station, world, WR_SESSION_WAITING);
    }
}

static void note_base_station_alive(wr_station *station, const wr_ms_world *world)
{
    if (station->basic_cid != 0) {
        const bool is_joining = station->session == WR_SESSION_JOINING;
        station->silence_frame = world->frame + (is_joining ? T6_FRAMES : SILENCE_FRAMES);
    }
}

void wr_station_hear(wr_station *station, const wr_ms_world *world, const wr_message *message)
{
    switch (message->type) {
    case WR_RNG_RSP:
        if (message->rng_rsp.address == 0) {
            settle(station, world, wr_contention_take_answer(station, world, &message->rng_rsp));
            return;
        }
        take_cids(station, world, &message->rng_rsp);
        break;
    case WR_SBC_RSP:
        station->owed = WR_REG_REQ;
        break;
    case WR_REG_RSP:
        station->owed = station->profile->makes_call ? WR_DSA_REQ : WR_DREG_REQ;
        break;
    case WR_DSA_REQ:
    case WR_DSA_RSP:
    case WR_DSC_RSP:
    case WR_DSD_REQ:
        hear_flow_message(station, world, message->type, &message->flow);
        break;
    case WR_DSD_RSP:
    case WR_DREG_CMD:
        leave(station, world, WR_REASON_RELEASED);
        break;
    default:
        break;
    }
    note_base_station_alive(station, world);
}

static wr_message compose(const wr_station *station, const wr_ms_world *world)
{
    const wr_call_request *call = &station->profile->call;
    if (station->session == WR_SESSION_ENTERING) {
        const wr_rng_req request = {
            .address = wr_station_address(station, &world->config),
            .is_handover = call->call_class == WR_CLASS_HANDOFF,
            .is_emergency = wr_station_is_emergency(station),
        };
        return (wr_message){WR_RNG_REQ, WR_RANGING_CID, .rng_req = request};
    }
    wr_message message = {station->owed, station->primary_cid,
                          .flow.transaction = station->transaction};
    if (station->owed == WR_NO_MESSAGE && station->session > WR_SESSION_CALLING) {
        const bool hangs_up = station->session == WR_SESSION_HANGING_UP;
        message.type = hangs_up ? WR_DSD_REQ : WR_DSC_REQ;
        message.flow.transaction = hangs_up ? HANG_UP_TRANSACTION : RESIZE_TRANSACTION;
    }
    switch (message.type) {
    case WR_NO_MESSAGE: /* a poll of a resting station: it shows that it is still there */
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

void wr_station_use_grant(wr_station *station, const wr_ms_world *world, uint32_t index,
                          const wr_grant *grant)
{
    if (grant->cid != WR_BROADCAST_CID) {
        note_base_station_alive(station, world);
    } else if (!wr_contention_take_grant(station, world)) {
        return;
    }
    const wr_sent_burst burst = {
        {station->id, station->correction}, index, compose(station, world)};
    if (wr_message_bytes(&burst.message) <= (uint32_t)grant->slots * WR_SLOT_BYTES) {
        station->owed = WR_NO_MESSAGE;
        WR_PUSH(world->uplink->bursts, burst);
    }
}
