/* Waiting for channels: one first-in, first-out queue for each class, with patience. */
#ifndef WR_ADMISSION_QUEUES_H
#define WR_ADMISSION_QUEUES_H

#include "admission/calls.h"

/* False when the queue is full, or the call could never be served from it. */
bool wr_queues_join(wr_admission *core, wr_call_id id, wr_class queue);

/* The served call loses its channels, and joins the handoff queue or else is terminated. */
void wr_queues_preempt(wr_admission *core, wr_call_id id);

/* The waiting call gives up. */
void wr_queues_abandon(wr_admission *core, wr_call_id id);

/* Serves heads in the policy's order while they fit. False when no queue could be chosen. */
bool wr_queues_serve(wr_admission *core);

/* Serves a newcomer from the free channels, unless that would overtake a waiting call. */
bool wr_queues_bypass(wr_admission *core, wr_call_id id);

static inline bool wr_queues_could_serve(const wr_admission *core, wr_class queue, uint32_t units)
{
    return units <= core->config.channels - wr_core_guard(core, queue) &&
           (queue != WR_CLASS_PUBLIC || core->config.public_limit > 0);
}

static inline const wr_call *wr_queues_head(const wr_admission *core, wr_class queue)
{
    return &core->calls[core->queues[queue].calls.first];
}

#endif
