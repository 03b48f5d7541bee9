/* The life of a call. Every change to what a call holds passes through wr_call_decide(). */
#include "admission/core.h"
#include "admission/queues.h"

static wr_call_id take_id(wr_admission *core)
{
    const wr_call_id id = core->first_unused;
    if (id == WR_NO_ID) {
        return ++core->highest_id;
    }
    core->first_unused = core->links[id].next;
    return id;
}

wr_call_id wr_call_open(wr_admission *core, const wr_call_request *request, wr_rank rank)
{
    const wr_call_id id = take_id(core);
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

static void track_shortfall(wr_admission *core, wr_call_id id)
{
    wr_call *call = &core->calls[id];
    const bool is_short = call->units > 0 && call->units < call->wanted_units;
    if (is_short != call->is_short) {
        (is_short ? wr_list_append : wr_list_remove)(&core->short_calls, core->links, id);
        call->is_short = is_short;
    }
}

static void hold(wr_admission *core, wr_call_id id, uint32_t units)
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
        track_shortfall(core, id);
    }
    if (core->rules->track != NULL) {
        core->rules->track(core, id, units_before);
    }
}

void wr_call_decide(wr_admission *core, wr_call_id id, wr_decision_kind kind, uint32_t units)
{
    wr_call *call = &core->calls[id];
    const uint32_t units_before = call->units;
    if (units > 0 || units_before > 0) {
        hold(core, id, units);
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

void wr_call_serve(wr_admission *core, wr_call_id id, uint32_t units)
{
    wr_call *call = &core->calls[id];
    const bool resumes = call->preemptions > 0;
    core->admitted[call->call_class] += !resumes;
    call->state = WR_STATE_SERVED;
    wr_call_decide(core, id, resumes ? WR_CALL_RESUMED : WR_CALL_ADMITTED, units);
}

void wr_call_preempt(wr_admission *core, wr_call_id id)
{
    core->calls[id].preemptions++;
    wr_call_decide(core, id, WR_CALL_PREEMPTED, 0);
    if (!wr_queues_join(core, id, WR_CLASS_HANDOFF)) {
        wr_call_close(core, id, WR_CALL_TERMINATED);
    }
}

void wr_call_close(wr_admission *core, wr_call_id id, wr_decision_kind kind)
{
    wr_call *call = &core->calls[id];
    core->admitted[call->call_class] -= kind == WR_CALL_COMPLETED || kind == WR_CALL_TERMINATED;
    wr_call_decide(core, id, kind, 0);
    call->state = WR_STATE_UNUSED;
    core->links[id].next = core->first_unused;
    core->first_unused = id;
}
