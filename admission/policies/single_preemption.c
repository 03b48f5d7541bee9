/* Preemption with no threshold, which spares every call that has suffered it once. */
#include "admission/queues.h"
#include "admission/victims.h"

static bool create(wr_admission *core)
{
    return wr_victims_create(core, 1);
}

static bool admit(wr_admission *core, wr_call_id id, const wr_call_request *request)
{
    (void)request;
    return wr_queues_bypass(core, id) || wr_victims_displace(core, id);
}

const wr_policy_rules wr_single_preemption_rules = {
    .queues = WR_HANDOFF_QUEUE | WR_PUBLIC_QUEUE,
    .create = create,
    .destroy = wr_victims_destroy,
    .admit = admit,
    .next_queue = wr_victims_next_queue,
    .track = wr_victims_track,
};
