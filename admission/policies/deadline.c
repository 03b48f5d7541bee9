/* Weighted earliest deadline scheduling (Zhou and Beard, 2005). */
#include "admission/config.h"
#include "admission/queues.h"
#include "util/rng.h"

static bool prefers_emergency(wr_admission *core)
{
    const wr_admission_config *config = &core->config;
    if (config->deadline_model == WR_DEADLINE_MEMORYLESS) {
        return wr_rng_uniform(&core->rng) < wr_deadline_emergency_odds(config);
    }
    const double emergency_s = wr_queues_head(core, WR_CLASS_EMERGENCY)->deadline_s - core->now_s;
    const double handoff_s = wr_queues_head(core, WR_CLASS_HANDOFF)->deadline_s - core->now_s;
    /* A balance of 0 is a strict priority even over endless patience, where the product is NaN. */
    return config->balance == 0 || config->balance * emergency_s < handoff_s;
}

static wr_class next_queue(wr_admission *core, wr_queue_set ready)
{
    const bool emergency = ready == (WR_EMERGENCY_QUEUE | WR_HANDOFF_QUEUE)
                               ? prefers_emergency(core)
                               : ready == WR_EMERGENCY_QUEUE;
    return emergency ? WR_CLASS_EMERGENCY : WR_CLASS_HANDOFF;
}

const wr_policy_rules wr_deadline_rules = {
    .queues = WR_EMERGENCY_QUEUE | WR_HANDOFF_QUEUE,
    .next_queue = next_queue,
};
