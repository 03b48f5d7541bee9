/* Controlled preemption (Zhou and Beard, 2009). */
#include "admission/queues.h"
#include "admission/victims.h"

static bool create(wr_admission *core)
{
    return wr_victims_create(core, WR_NO_LIMIT);
}

static bool admit(wr_admission *core, wr_call_id id, const wr_call_request *request)
{
    (void)request;
    return wr_queues_bypass(core, id) ||
           (core->admitted[WR_CLASS_EMERGENCY] < core->config.threshold &&
            wr_victims_displace(core, id));
}

const wr_policy_rules wr_threshold_rules = {
    .queues = WR_HANDOFF_QUEUE | WR_PUBLIC_QUEUE,
    .create = create,
    .destroy = wr_victims_destroy,
    .admit = admit,
    .next_queue = wr_victims_next_queue,
    .track = wr_victims_track,
};
