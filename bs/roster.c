#include "bs/roster.h"

#include <math.h>
#include <stdlib.h>

#include "util/calendar.h"

enum {
    MAX_REPEATS = 8,
    /* One CID in ten is kept for emergency stations, up to this many. */
    MAX_KEPT_CIDS = 16,
};

void wr_roster_free(wr_roster *roster)
{
    free(roster->entries.items);
    free(roster->links.items);
    free(roster->refused.items);
    wr_index_free(&roster->by_address);
}

bool wr_roster_failed(const wr_roster *roster)
{
    return roster->entries.failed || roster->links.failed || roster->refused.failed ||
           roster->by_address.failed;
}

static double now_s(const wr_roster *roster)
{
    return (double)roster->frame * WR_FRAME_S;
}

static wr_roster_entry *first_in(const wr_roster *roster, wr_line line)
{
    const uint32_t cid = roster->lines[line].first;
    return cid == WR_NO_ID ? NULL : &roster->entries.items[cid];
}

static void move_to(wr_roster *roster, wr_roster_entry *entry, wr_line line)
{
    wr_list_remove(&roster->lines[entry->line], roster->links.items, entry->peer.basic_cid);
    wr_list_append(&roster->lines[line], roster->links.items, entry->peer.basic_cid);
    entry->line = line;
}

static void queue_to_send(wr_roster *roster, wr_roster_entry *entry)
{
    const bool goes_first = roster->emergency_first && entry->peer.is_emergency;
    move_to(roster, entry, goes_first ? WR_LINE_TO_SEND_FIRST : WR_LINE_TO_SEND);
}

static void begin_step(wr_roster *roster, wr_roster_entry *entry, wr_step step)
{
    entry->peer.step = step;
    entry->repeats = 0;
    if (step == WR_STEP_REST) {
        entry->due_frame = roster->frame + WR_REST_FRAMES;
        move_to(roster, entry, WR_LINE_RESTING);
    } else {
        queue_to_send(roster, entry);
    }
}

static void advance(wr_roster *roster, wr_roster_entry *entry)
{
    wr_peer_advance(&entry->peer);
    begin_step(roster, entry, entry->peer.step);
}

static wr_peer_call call_state_after(wr_decision_kind decision)
{
    switch (decision) {
    case WR_CALL_QUEUED:
    case WR_CALL_PREEMPTED:
        return WR_PEER_WAITS;
    case WR_CALL_BLOCKED:
    case WR_CALL_EXPIRED:
    case WR_CALL_TERMINATED:
    case WR_CALL_COMPLETED:
        return WR_PEER_CALL_OVER;
    default:
        return WR_PEER_IS_SERVED;
    }
}

static void follow(wr_roster *roster, wr_decisions decisions)
{
    for (size_t i = 0; i < decisions.count; i++) {
        wr_roster_entry *entry = &roster->entries.items[wr_decision_cid(&decisions.items[i])];
        entry->peer.call = decisions.items[i].call;
        entry->peer.call_state = call_state_after(decisions.items[i].kind);
        if (entry->peer.step == WR_STEP_REST) {
            advance(roster, entry);
        }
    }
}

/* Ends any call that the peer has, and takes a step on the way out. */
static void part_with(wr_roster *roster, wr_roster_entry *entry, wr_step step)
{
    wr_peer *peer = &entry->peer;
    begin_step(roster, entry, step);
    peer->has_flow = false;
    if (peer->call_state == WR_PEER_WAITS || peer->call_state == WR_PEER_IS_SERVED) {
        follow(roster, wr_switchboard_release(roster->calls, now_s(roster), peer->call));
    }
    peer->call_state = WR_PEER_CALL_OVER;
}

/* NULL when there are no CIDs for such a station. */
static wr_roster_entry *enrol(wr_roster *roster, const wr_rng_req *request)
{
    const uint32_t most = roster->config->max_stations;
    const uint32_t kept = most / 10 < MAX_KEPT_CIDS ? most / 10 : MAX_KEPT_CIDS;
    if (roster->holders >= (request->is_emergency ? most : most - kept)) {
        return NULL;
    }
    if (roster->lines[WR_LINE_VACANT].first == WR_NO_ID) {
        const size_t count = roster->highest_cid + 2;
        if (!WR_RESERVE(roster->entries, count) || !WR_RESERVE(roster->links, count)) {
            return NULL;
        }
        wr_list_append(&roster->lines[WR_LINE_VACANT], roster->links.items, ++roster->highest_cid);
    }
    const uint32_t cid = roster->lines[WR_LINE_VACANT].first;
    roster->entries.items[cid].peer = (wr_peer){
        .address = request->address,
        .basic_cid = (uint16_t)cid,
        .primary_cid = (uint16_t)(most + cid),
        .is_emergency = request->is_emergency,
        .call_state = roster->calls != NULL ? WR_PEER_NO_CALL : WR_PEER_CALL_OVER,
    };
    roster->holders++;
    roster->emergency_holders += request->is_emergency;
    wr_index_set(&roster->by_address, cid, request->address);
    return &roster->entries.items[cid];
}

static void hear_entry_request(wr_roster *roster, const wr_rng_req *request)
{
    const uint32_t known = wr_index_find(&roster->by_address, request->address);
    wr_roster_entry *entry =
        known != WR_NO_ID ? &roster->entries.items[known] : enrol(roster, request);
    if (entry == NULL) {
        WR_PUSH(roster->refused, request->address);
        return;
    }
    entry->peer.has_flow = false;
    begin_step(roster, entry, WR_STEP_GIVE_CIDS);
}

static void hear_call_request(wr_roster *roster, wr_roster_entry *entry,
                              const wr_flow_message *flow)
{
    wr_peer *peer = &entry->peer;
    if (peer->call_state == WR_PEER_NO_CALL) {
        peer->request = flow->call;
        follow(roster,
               wr_switchboard_request(roster->calls, now_s(roster), &flow->call, peer->basic_cid));
    }
    peer->transaction = flow->transaction;
    peer->has_flow = peer->call_state == WR_PEER_IS_SERVED;
    begin_step(roster, entry, WR_STEP_ANSWER_CALL);
}

/* One that comes in the middle of another step is left for the station to repeat. */
static void hear_resize_request(wr_roster *roster, wr_roster_entry *entry,
                                const wr_flow_message *flow)
{
    wr_peer *peer = &entry->peer;
    if (peer->step != WR_STEP_REST || peer->call_state != WR_PEER_IS_SERVED) {
        return;
    }
    peer->transaction = flow->transaction;
    begin_step(roster, entry, WR_STEP_ANSWER_RESIZE);
    const wr_decisions decisions =
        wr_switchboard_resize(roster->calls, now_s(roster), peer->call, flow->call.units);
    peer->was_resized = true;
    for (size_t i = 0; i < decisions.count; i++) {
        peer->was_resized &= decisions.items[i].kind != WR_CALL_RESIZE_REFUSED;
    }
    follow(roster, decisions);
}

static wr_roster_entry *holder_of(const wr_roster *roster, uint32_t cid)
{
    const uint32_t most = roster->config->max_stations;
    const uint32_t basic = cid > most ? cid - most : cid;
    const bool is_held = basic > 0 && basic <= roster->highest_cid &&
                         roster->entries.items[basic].line != WR_LINE_VACANT;
    return is_held ? &roster->entries.items[basic] : NULL;
}

static void hear(wr_roster *roster, const wr_message *message)
{
    if (message->cid == WR_RANGING_CID && message->type == WR_RNG_REQ &&
        message->rng_req.address != 0) {
        hear_entry_request(roster, &message->rng_req);
        return;
    }
    wr_roster_entry *entry = holder_of(roster, message->cid);
    if (entry == NULL) {
        return;
    }
    if (message->type == WR_DSD_REQ && entry->peer.step >= WR_STEP_ANSWER_CALL) {
        entry->peer.transaction = message->flow.transaction;
        part_with(roster, entry, WR_STEP_CONFIRM_HANG_UP);
    } else if (message->type == WR_DSC_REQ) {
        hear_resize_request(roster, entry, &message->flow);
    } else if (message->type == WR_DREG_REQ) {
        part_with(roster, entry, WR_STEP_DISMISS);
    } else if (message->type != wr_peer_awaits(&entry->peer)) {
        return;
    } else if (message->type == WR_DSA_REQ) {
        hear_call_request(roster, entry, &message->flow);
    } else {
        advance(roster, entry);
    }
}

static wr_roster_entry *first_due(const wr_roster *roster, wr_line line)
{
    wr_roster_entry *entry = first_in(roster, line);
    return entry != NULL && entry->due_frame <= roster->frame ? entry : NULL;
}

void wr_roster_begin(wr_roster *roster, int64_t frame, const wr_heard_uplink *heard)
{
    roster->frame = frame;
    roster->refused.count = 0;
    if (roster->calls != NULL &&
        wr_admission_next_deadline_s(roster->calls->core) <= now_s(roster)) {
        follow(roster, wr_switchboard_advance(roster->calls, now_s(roster)));
    }
    for (size_t i = 0; heard != NULL && i < heard->messages.count; i++) {
        hear(roster, &heard->messages.items[i]);
    }
    for (wr_roster_entry *entry; (entry = first_due(roster, WR_LINE_POLLED)) != NULL;) {
        if (entry->repeats++ < MAX_REPEATS) {
            queue_to_send(roster, entry);
        } else {
            part_with(roster, entry, WR_STEP_DISMISS);
        }
    }
    for (wr_roster_entry *entry; (entry = first_due(roster, WR_LINE_RESTING)) != NULL;) {
        queue_to_send(roster, entry);
    }
}

static void send_messages(wr_roster *roster, bool those_first, wr_downlink *downlink,
                          wr_capacity *room)
{
    const wr_line line = those_first ? WR_LINE_TO_SEND_FIRST : WR_LINE_TO_SEND;
    for (wr_roster_entry *entry; (entry = first_in(roster, line)) != NULL;) {
        const wr_message message = wr_peer_message(&entry->peer);
        if (message.type != WR_NO_MESSAGE && !wr_downlink_add(downlink, room, &message, NULL)) {
            return;
        }
        if (wr_peer_awaits(&entry->peer) != WR_NO_MESSAGE) {
            move_to(roster, entry, those_first ? WR_LINE_TO_POLL_FIRST : WR_LINE_TO_POLL);
        } else if (entry->peer.step != WR_STEP_DISMISS) {
            advance(roster, entry);
        } else {
            wr_index_remove(&roster->by_address, entry->peer.basic_cid);
            roster->holders--;
            roster->emergency_holders -= entry->peer.is_emergency;
            move_to(roster, entry, WR_LINE_VACANT);
        }
    }
}

static void send_polls(wr_roster *roster, wr_line line, wr_downlink *downlink, wr_capacity *room)
{
    for (wr_roster_entry *entry; (entry = first_in(roster, line)) != NULL;) {
        const wr_grant grant = {.cid = entry->peer.basic_cid,
                                .slots = (uint16_t)wr_peer_poll_slots(&entry->peer)};
        if (!wr_downlink_add(downlink, room, NULL, &grant)) {
            return;
        }
        entry->due_frame = roster->frame + 2 * (int64_t)roster->config->latency_frames;
        move_to(roster, entry, WR_LINE_POLLED);
    }
}

void wr_roster_send(wr_roster *roster, bool those_first, wr_downlink *downlink, wr_capacity *room)
{
    send_messages(roster, those_first, downlink, room);
    send_polls(roster, those_first ? WR_LINE_TO_POLL_FIRST : WR_LINE_TO_POLL, downlink, room);
    /* A refusal that finds no room is not missed for long: the station's T3 ends. */
    for (size_t i = 0; !those_first && i < roster->refused.count; i++) {
        const wr_message refusal = {
            WR_RNG_RSP, WR_RANGING_CID,
            .rng_rsp = {.status = WR_RANGING_ABORT, .address = roster->refused.items[i]}};
        wr_downlink_add(downlink, room, &refusal, NULL);
    }
}

static int64_t next_expiry_frame(const wr_roster *roster)
{
    const double deadline_s = roster->calls != NULL
                                  ? wr_admission_next_deadline_s(roster->calls->core)
                                  : (double)INFINITY;
    return isinf(deadline_s) ? WR_NEVER : (int64_t)(deadline_s / WR_FRAME_S) + 1;
}

int64_t wr_roster_next_frame(const wr_roster *roster)
{
    for (wr_line line = WR_LINE_TO_SEND; line <= WR_LINE_TO_POLL_FIRST; line++) {
        if (roster->lines[line].first != WR_NO_ID) {
            return roster->frame + 1;
        }
    }
    int64_t next = next_expiry_frame(roster);
    for (wr_line line = WR_LINE_POLLED; line <= WR_LINE_RESTING; line++) {
        const wr_roster_entry *entry = first_in(roster, line);
        next = entry != NULL && entry->due_frame < next ? entry->due_frame : next;
    }
    return next;
}
