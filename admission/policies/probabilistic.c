/* Adaptive probabilistic scheduling (Zhou and Beard, 2011). */
#include "admission/core.h"
#include "util/rng.h"

static wr_class next_queue(wr_admission *core, wr_queue_set ready)
{
    if (ready & WR_HANDOFF_QUEUE) {
        return WR_CLASS_HANDOFF;
    }
    const bool emergency = ready == (WR_EMERGENCY_QUEUE | WR_PUBLIC_QUEUE)
                               ? wr_rng_uniform(&core->rng) < core->config.emergency_share
                               : ready == WR_EMERGENCY_QUEUE;
    return emergency ? WR_CLASS_EMERGENCY : WR_CLASS_PUBLIC;
}

const wr_policy_rules wr_probabilistic_rules = {
    .queues = WR_EMERGENCY_QUEUE | WR_HANDOFF_QUEUE | WR_PUBLIC_QUEUE,
    .next_queue = next_queue,
};
