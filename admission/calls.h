/* The life of a call. Every change to what a call holds passes through wr_call_decide(). These are
 * inline because each caller knows the kind of decision, which removes most of their branches. */
#ifndef WR_ADMISSION_CALLS_H
#define WR_ADMISSION_CALLS_H

#include "admission/core.h"

static inline wr_call_id wr_call_take_id(wr_admission *core)
{
    const wr_call_id id = core->first_unused;
    if (id == WR_NO_ID) {
        return ++core->highest_id;
    }
    core->first_unused = core->links[id].next;
    return id;
}

static inline wr_call_id wr_call_open(wr_admission *core, const wr_call_request *request,
                                      wr_rank rank)
{
    const wr_call_id id = wr_call_take_id(core);
    const uint32_t units = request->units > 0 ? request->units : 1;
    const uint32_t min_units = request->min_units > 0 ? request->min_units : units;
    core->calls[id] = (wr_call){
        .tag = request->tag,
        .arrived_s = core->now_s,
        .wanted_units = units,
        .min_units = min_units,
        .rank = rank,
        .call_class = (uint8_t)request->call_class,
        .state = WR_STATE_ARRIVING,
        .is_elastic = min_units < units,
        .may_preempt = !request->bearer.never_preempts,
        .is_preemptable = !request->bearer.never_preempted,
        .is_new = true,
    };
    return id;
}

static inline void wr_call_track_shortfall(wr_admission *core, wr_call_id id)
{
    wr_call *call = &core->calls[id];
    const bool is_short = call->units > 0 && call->units < call->wanted_units;
    if (is_short != call->is_short) {
        (is_short ? wr_list_append : wr_list_remove)(&core->short_calls, core->links, id);
        call->is_short = is_short;
    }
}

static inline void wr_call_hold(wr_admission *core, wr_call_id id, uint32_t units)
{
    wr_call *call = &core->calls[id];
    const uint32_t units_before = call->units;
    if (units_before > 0) {
        call->served_s += core->now_s - call->decided_s;
    }
    call->decided_s = core->now_s;
    call->units = units;
    if (!call->in_small_cell) {
        core->free_channels += units_before - units;
    }
    if (call->is_elastic) {
        wr_call_track_shortfall(core, id);
    }
    if (core->rules->track != NULL) {
        core->rules->track(core, id, units_before);
    }
}

/* Records a decision that leaves the call with `units` channels. */
static inline void wr_call_decide(wr_admission *core, wr_call_id id, wr_decision_kind kind,
                                  uint32_t units)
{
    wr_call *call = &core->calls[id];
    const uint32_t units_before = call->units;
    if (units > 0 || units_before > 0) {
        wr_call_hold(core, id, units);
    }
    const bool offloaded = call->in_small_cell;
    core->decisions[core->decision_count++] = (wr_decision){
        .kind = kind,
        .call = id,
        .tag = call->tag,
        .call_class = call->call_class,
        .is_first = call->is_new,
        .units = offloaded ? 0 : units,
        .units_change = offloaded ? 0 : (int32_t)units - (int32_t)units_before,
        .preemptions = call->preemptions,
        .time_s = core->now_s,
        .arrived_s = call->arrived_s,
        .served_s = call->served_s,
        .network = wr_rank_network(call->rank),
        .usage = wr_rank_usage(call->rank),
        .in_small_cell = offloaded,
        .small_cell_units = offloaded ? units : 0,
    };
    call->is_new = false;
}

static inline void wr_call_serve(wr_admission *core, wr_call_id id, uint32_t units)
{
    wr_call *call = &core->calls[id];
    const bool resumes = call->preemptions > 0;
    core->admitted[call->call_class] += !resumes;
    call->state = WR_STATE_SERVED;
    wr_call_decide(core, id, resumes ? WR_CALL_RESUMED : WR_CALL_ADMITTED, units);
}

/* `kind` is the call's last decision. */
static inline void wr_call_close(wr_admission *core, wr_call_id id, wr_decision_kind kind)
{
    wr_call *call = &core->calls[id];
    core->admitted[call->call_class] -= kind == WR_CALL_COMPLETED || kind == WR_CALL_TERMINATED;
    if (call->state == WR_STATE_UNUSED) {
        core->call_ended_twice = true;
    }
    wr_call_decide(core, id, kind, 0);
    call->state = WR_STATE_UNUSED;
    core->links[id].next = core->first_unused;
    core->first_unused = id;
}

#endif
