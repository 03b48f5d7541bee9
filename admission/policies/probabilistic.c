/* Adaptive probabilistic scheduling (Zhou and Beard, 2011). */
#include "admission/config.h"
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

static bool check(const wr_admission_config *config, wr_error *error)
{
    return wr_config_check_share("emergency_share", config->emergency_share, error);
}

const wr_policy_rules wr_probabilistic_rules = {
    .queues = WR_EMERGENCY_QUEUE | WR_HANDOFF_QUEUE | WR_PUBLIC_QUEUE,
    .check = check,
    .next_queue = next_queue,
};
