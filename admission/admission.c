/* The admission core, a multi-class loss and queueing system. It takes arrivals, releases, new
 * sizes and the passing of time, and asks its policy (policy.h) what to do. */
#include "admission/queues.h"

static uint32_t room_to_grow(const wr_admission *core, wr_call_id id)
{
    if (core->rules->room_to_grow != NULL) {
        return core->rules->room_to_grow(core, id);
    }
    return core->saving_for == WR_NO_QUEUE ? wr_core_usable(core, core->calls[id].call_class) : 0;
}

/* Stops at the first call that stays short, so that the cost does not grow with their number.
 * That call goes to the back, since another may have room where it has none. */
static void regrow_short_calls(wr_admission *core)
{
    for (wr_call_id id = core->short_calls.first; id != WR_NO_ID; id = core->short_calls.first) {
        const wr_call *call = &core->calls[id];
        const uint32_t more = wr_min_u32(room_to_grow(core, id), call->wanted_units - call->units);
        if (more > 0) {
            wr_call_decide(core, id, WR_CALL_RESIZED, call->units + more);
        }
        if (call->is_short) {
            wr_list_remove(&core->short_calls, core->links, id);
            wr_list_append(&core->short_calls, core->links, id);
            return;
        }
    }
}

/* Waiting calls come before growing ones. False when no queue was in a position to be served. */
static inline bool share_out_free_channels(wr_admission *core)
{
    const bool claimed =
        core->free_channels > 0 && core->occupied_queues != 0 && wr_queues_serve(core);
    if (core->short_calls.first != WR_NO_ID) {
        regrow_short_calls(core);
    }
    return claimed;
}

static inline void begin(wr_admission *core, double now_s)
{
    core->decision_count = 0;
    if (!(now_s > core->now_s)) {
        core->time_went_back |= now_s != core->now_s;
        now_s = core->now_s;
    }
    while (core->occupied_queues != 0 && wr_heap_first_time(&core->deadlines) <= now_s) {
        core->now_s = wr_heap_first_time(&core->deadlines);
        wr_queues_abandon(core, wr_heap_first_id(&core->deadlines));
        share_out_free_channels(core);
    }
    core->now_s = now_s;
}

static wr_decisions finish(const wr_admission *core)
{
    return (wr_decisions){core->decisions, core->decision_count};
}

static wr_call_state state_of(const wr_admission *core, wr_call_id id)
{
    return id != WR_NO_ID && id <= core->highest_id ? core->calls[id].state : WR_STATE_UNUSED;
}

static void block_malformed(wr_admission *core, const wr_call_request *request)
{
    const bool has_class = (uint32_t)request->call_class < WR_CLASS_COUNT;
    const wr_call_request plain = {
        .call_class = has_class ? request->call_class : WR_CLASS_PUBLIC,
        .tag = request->tag,
    };
    wr_call_close(core, wr_call_open(core, &plain, wr_rank_of(&plain)), WR_CALL_BLOCKED);
}

wr_decisions wr_admission_arrive(wr_admission *core, double now_s, const wr_call_request *request)
{
    begin(core, now_s);
    const wr_rank rank = wr_rank_of(request);
    if (rank == WR_NO_RANK) {
        block_malformed(core, request);
        return finish(core);
    }
    const wr_call_id id = wr_call_open(core, request, rank);
    const bool served = core->rules->admit != NULL ? core->rules->admit(core, id, request)
                                                   : wr_queues_bypass(core, id);
    if (!served && !wr_queues_join(core, id, request->call_class)) {
        wr_call_close(core, id, WR_CALL_BLOCKED);
    }
    share_out_free_channels(core); /* a victim may have held more than was needed */
    return finish(core);
}

wr_decisions wr_admission_release(wr_admission *core, double now_s, wr_call_id call)
{
    begin(core, now_s);
    const wr_call_state state = state_of(core, call);
    if (state == WR_STATE_SERVED) {
        wr_call_close(core, call, WR_CALL_COMPLETED);
        if (!share_out_free_channels(core) && core->rules->channel_unclaimed != NULL &&
            core->free_channels > core->config.guard_channels) {
            core->rules->channel_unclaimed(core);
        }
    } else if (state == WR_STATE_WAITING) {
        wr_queues_abandon(core, call);
        share_out_free_channels(core);
    }
    return finish(core);
}

/* An elastic call keeps its minimum, so it is never refused and takes what there is. */
static void resize(wr_admission *core, wr_call_id id, uint32_t units)
{
    wr_call *call = &core->calls[id];
    const bool is_served = call->state == WR_STATE_SERVED;
    const uint32_t min_units = call->is_elastic ? wr_min_u32(call->min_units, units) : units;
    const uint32_t granted =
        is_served ? wr_min_u32(units, call->units + room_to_grow(core, id)) : 0;
    if (is_served ? granted < min_units : !wr_queues_could_serve(core, call->queue, min_units)) {
        wr_call_decide(core, id, WR_CALL_RESIZE_REFUSED, call->units);
        return;
    }
    call->wanted_units = units;
    call->min_units = min_units;
    wr_call_decide(core, id, WR_CALL_RESIZED, granted);
    share_out_free_channels(core);
}

wr_decisions wr_admission_resize(wr_admission *core, double now_s, wr_call_id call, uint32_t units)
{
    begin(core, now_s);
    if (state_of(core, call) != WR_STATE_UNUSED) {
        resize(core, call, units > 0 ? units : 1);
    }
    return finish(core);
}

wr_decisions wr_admission_advance(wr_admission *core, double now_s)
{
    begin(core, now_s);
    return finish(core);
}

double wr_admission_next_deadline_s(const wr_admission *core)
{
    return wr_heap_first_time(&core->deadlines);
}

void wr_admission_set_threshold(wr_admission *core, uint32_t threshold)
{
    core->config.threshold = threshold;
}

void wr_admission_set_emergency_share(wr_admission *core, double share)
{
    core->config.emergency_share = share;
}
