/* Public use reservation with queueing of all calls (PURQ-AC), with its super count. */
#include "admission/core.h"

/* Counts one freed channel. True when it is the emergency queue's. */
static bool count_turn(wr_admission *core)
{
    const bool is_due = ++core->policy.turns.since_emergency == core->config.period;
    if (is_due) {
        core->policy.turns.since_emergency = 0;
    }
    return is_due;
}

static void pass_turn(wr_admission *core)
{
    if (count_turn(core) && core->policy.turns.saved < core->config.super_count) {
        core->policy.turns.saved++;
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
    if (core->policy.turns.saved == 0) {
        return WR_CLASS_PUBLIC;
    }
    core->policy.turns.saved--;
    return WR_CLASS_EMERGENCY;
}

const wr_policy_rules wr_round_robin_rules = {
    .queues = WR_EMERGENCY_QUEUE | WR_HANDOFF_QUEUE | WR_PUBLIC_QUEUE,
    .next_queue = next_queue,
    .channel_unclaimed = pass_turn,
};
