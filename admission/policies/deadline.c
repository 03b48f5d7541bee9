/* Weighted earliest deadline scheduling (Zhou and Beard, 2005). */
#include "admission/config.h"
#include "admission/queues.h"
#include "util/rng.h"

static bool prefers_emergency(wr_admission *core)
{
    const wr_admission_config *config = &core->config;
    if (wr_deadline_is_randomised(config)) {
        return wr_rng_uniform(&core->rng) < wr_deadline_emergency_probability(config);
    }
    const double emergency_s = wr_queues_head(core, WR_CLASS_EMERGENCY)->deadline_s - core->now_s;
    const double handoff_s = wr_queues_head(core, WR_CLASS_HANDOFF)->deadline_s - core->now_s;
    return config->balance == 0 || config->balance * emergency_s < handoff_s;
}

static wr_class next_queue(wr_admission *core, wr_queue_set ready)
{
    const bool emergency = ready == (WR_EMERGENCY_QUEUE | WR_HANDOFF_QUEUE)
                               ? prefers_emergency(core)
                               : ready == WR_EMERGENCY_QUEUE;
    return emergency ? WR_CLASS_EMERGENCY : WR_CLASS_HANDOFF;
}

static bool check(const wr_admission_config *config, wr_error *error)
{
    return wr_config_require(config->balance >= 0, "balance must not be negative", error) &&
           wr_config_require(config->deadline_model == WR_DEADLINE_REMAINING ||
                                 config->deadline_model == WR_DEADLINE_MEMORYLESS,
                             "deadline_model must be remaining or memoryless", error);
}

const wr_policy_rules wr_deadline_rules = {
    .queues = WR_EMERGENCY_QUEUE | WR_HANDOFF_QUEUE,
    .check = check,
    .next_queue = next_queue,
};
