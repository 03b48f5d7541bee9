/* One FIFO queue for each class, with reneging: a waiting call gives up when its patience ends. */
#include "admission/queues.h"

#include "util/rng.h"

static double draw_patience_s(wr_admission *core, wr_class queue)
{
    const double mean_s = core->config.queues[queue].patience_s;
    return core->config.patience_law == WR_PATIENCE_FIXED || isinf(mean_s)
               ? mean_s
               : wr_rng_exponential(&core->rng, mean_s);
}

bool wr_queues_join(wr_admission *core, wr_call_id id, wr_class queue)
{
    wr_queue *fifo = &core->queues[queue];
    wr_call *call = &core->calls[id];
    if (fifo->count == core->config.queues[queue].length ||
        !wr_queues_could_serve(core, queue, call->min_units)) {
        return false;
    }
    if (queue == WR_CLASS_HANDOFF && fifo->count == 0) {
        core->saving_for = WR_NO_QUEUE; /* it may outrank the choice that was made without it */
    }
    wr_list_append(&fifo->calls, core->links, id);
    fifo->count++;
    core->occupied_queues |= 1U << queue;
    call->state = WR_STATE_WAITING;
    call->queue = (uint8_t)queue;
    call->deadline_s = core->now_s + draw_patience_s(core, queue);
    wr_heap_set(&core->deadlines, id, call->deadline_s);
    wr_call_decide(core, id, WR_CALL_QUEUED, 0);
    return true;
}

static void leave(wr_admission *core, wr_call_id id)
{
    const wr_class queue = core->calls[id].queue;
    wr_queue *fifo = &core->queues[queue];
    if (core->saving_for == queue && fifo->calls.first == id) {
        core->saving_for = WR_NO_QUEUE;
    }
    wr_list_remove(&fifo->calls, core->links, id);
    fifo->count--;
    core->occupied_queues &= ~((wr_queue_set)(fifo->count == 0) << queue);
    wr_heap_remove(&core->deadlines, id);
}

void wr_queues_abandon(wr_admission *core, wr_call_id id)
{
    leave(core, id);
    wr_call_close(core, id, core->calls[id].preemptions > 0 ? WR_CALL_TERMINATED : WR_CALL_EXPIRED);
}

/* Those with a call that may take one of the free channels. */
static wr_queue_set ready_queues(const wr_admission *core)
{
    if (core->free_channels <= core->config.guard_channels) {
        return core->free_channels > 0 ? core->occupied_queues & WR_HANDOFF_QUEUE : 0;
    }
    const wr_queue_set barred = wr_core_at_limit(core, WR_CLASS_PUBLIC) ? WR_PUBLIC_QUEUE : 0;
    return core->occupied_queues & ~barred;
}

/* A choice stands until the head fits, or small calls would starve the large ones. */
bool wr_queues_serve(wr_admission *core)
{
    bool chose = false;
    for (wr_queue_set ready = ready_queues(core); ready != 0; ready = ready_queues(core)) {
        chose = true;
        if (core->saving_for == WR_NO_QUEUE) {
            core->saving_for = core->rules->next_queue(core, ready);
        }
        const wr_call_id id = core->queues[core->saving_for].calls.first;
        const uint32_t usable = wr_core_usable(core, core->saving_for);
        if (usable < core->calls[id].min_units) {
            break;
        }
        leave(core, id);
        wr_call_serve(core, id, wr_min_u32(usable, core->calls[id].wanted_units));
    }
    return chose;
}

bool wr_queues_bypass(wr_admission *core, wr_call_id id)
{
    const wr_call *call = &core->calls[id];
    const wr_class call_class = call->call_class;
    const uint32_t usable = wr_core_usable(core, call_class);
    if (usable < call->min_units || core->queues[call_class].count > 0 ||
        wr_core_at_limit(core, call_class) ||
        (core->saving_for != WR_NO_QUEUE && call_class == WR_CLASS_PUBLIC)) {
        return false;
    }
    wr_call_serve(core, id, wr_min_u32(usable, call->wanted_units));
    return true;
}

void wr_queues_preempt(wr_admission *core, wr_call_id id)
{
    core->calls[id].preemptions++;
    wr_call_decide(core, id, WR_CALL_PREEMPTED, 0);
    if (!wr_queues_join(core, id, WR_CLASS_HANDOFF)) {
        wr_call_close(core, id, WR_CALL_TERMINATED);
    }
}
