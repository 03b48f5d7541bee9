/* What must hold of a core between any two uses, checked in release builds too. */
#include "admission/core.h"
#include "util/error.h"

static bool are_queues_consistent(const wr_admission *core)
{
    size_t waiting = 0;
    for (uint32_t queue = 0; queue < WR_CLASS_COUNT; queue++) {
        if (core->queues[queue].count > core->config.queues[queue].length) {
            return false;
        }
        waiting += core->queues[queue].count;
    }
    return waiting == core->deadlines.entries.count;
}

/* NULL when there is none. */
static const char *broken_invariant(const wr_admission *core)
{
    if (core->time_went_back) {
        return "a reported time went back, or was not a number";
    }
    if (core->call_ended_twice) {
        return "a call ended twice";
    }
    /* The count is unsigned, so taking too many wraps it round. */
    if (core->free_channels > core->config.channels) {
        return "the busy channels are not within the cell's capacity";
    }
    return are_queues_consistent(core) ? NULL : "the queues do not match their limits or deadlines";
}

bool wr_admission_check_state(const wr_admission *core, wr_error *error)
{
    const char *broken = broken_invariant(core);
    return broken == NULL || wr_fail(error, WR_FAILED, "admission is inconsistent: %s", broken);
}
