/* Public use reservation with queueing of all calls (PURQ-AC). Of the freed channels that
 * handoff calls do not take, one in `period` goes to the emergency queue, which may save up to
 * `super_count` unused turns. */
#include "admission/config.h"
#include "admission/core.h"

struct wr_policy_state {
    uint32_t since_emergency; /* freed channels since the emergency queue's last turn */
    uint32_t saved;           /* turns that it did not need, up to the super count */
};

/* Counts one freed channel. True when it is the emergency queue's. */
static bool count_turn(wr_admission *core)
{
    const bool is_due = ++core->policy.own->since_emergency == core->config.period;
    if (is_due) {
        core->policy.own->since_emergency = 0;
    }
    return is_due;
}

static void pass_turn(wr_admission *core)
{
    if (count_turn(core) && core->policy.own->saved < core->config.super_count) {
        core->policy.own->saved++;
    }
}

static wr_class next_queue(wr_admission *core, wr_queue_set ready)
{
    if (ready & WR_HANDOFF_QUEUE) {
        return WR_CLASS_HANDOFF;
    }
    if (ready == WR_PUBLIC_QUEUE) {
        pass_turn(core);
        return WR_CLASS_PUBLIC;
    }
    if (count_turn(core) || ready == WR_EMERGENCY_QUEUE) {
        return WR_CLASS_EMERGENCY;
    }
    if (core->policy.own->saved == 0) {
        return WR_CLASS_PUBLIC;
    }
    core->policy.own->saved--;
    return WR_CLASS_EMERGENCY;
}

static bool check(const wr_admission_config *config, wr_error *error)
{
    return wr_config_require(config->period > 0, "period must be at least 1", error);
}

const wr_policy_rules wr_round_robin_rules = {
    .queues = WR_EMERGENCY_QUEUE | WR_HANDOFF_QUEUE | WR_PUBLIC_QUEUE,
    .check = check,
    .own_bytes = sizeof(struct wr_policy_state),
    .next_queue = next_queue,
    .channel_unclaimed = pass_turn,
};
