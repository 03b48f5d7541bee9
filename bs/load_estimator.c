/* Load estimation from two signs of undetected codes: the detector's residual energy, and CDMA
 * allocations in which no RNG-REQ was decoded, as when two senders of one code collide. */
#include "bs/load_estimator.h"

void wr_load_estimator_expect(wr_load_estimator *estimator, int64_t frame,
                              wr_ranging_load classes[WR_LOAD_CLASS_COUNT])
{
    estimator->allocations[(uint64_t)frame % WR_RING_FRAMES].frame = frame;
    for (int i = 0; i < WR_LOAD_CLASS_COUNT; i++) {
        estimator->allocations[(uint64_t)frame % WR_RING_FRAMES].counts[i] = classes[i].allocated;
        classes[i].allocated = 0;
    }
}

/* Outside a zone, energy has no class: it is shared out as the codes heard are. */
static void add_residuals(const wr_ranging_plan *plan, const wr_heard_uplink *uplink,
                          wr_ranging_load classes[WR_LOAD_CLASS_COUNT])
{
    const double open_share =
        classes[WR_LOAD_EMERGENCY].heard /
        (1.0 + classes[WR_LOAD_PUBLIC].heard + classes[WR_LOAD_EMERGENCY].heard);
    for (size_t i = 0; i < uplink->residuals.count; i++) {
        const wr_residual *residual = &uplink->residuals.items[i];
        const wr_opportunity *opportunity = &plan->opportunities[residual->opportunity];
        if (wr_method_is_entry(opportunity->place.method)) {
            const double share = opportunity->zone == WR_ZONE_OPEN
                                     ? open_share
                                     : opportunity->zone == WR_ZONE_EMERGENCY;
            classes[WR_LOAD_EMERGENCY].unexplained += share * residual->power;
            classes[WR_LOAD_PUBLIC].unexplained += (1 - share) * residual->power;
        }
    }
}

static void count_lost_requests(const uint32_t allocated[WR_LOAD_CLASS_COUNT],
                                const wr_heard_uplink *uplink,
                                wr_ranging_load classes[WR_LOAD_CLASS_COUNT])
{
    uint32_t received[WR_LOAD_CLASS_COUNT] = {0};
    for (size_t i = 0; i < uplink->messages.count; i++) {
        const wr_message *message = &uplink->messages.items[i];
        if (message->type == WR_RNG_REQ && message->cid == WR_RANGING_CID) {
            received[message->rng_req.is_emergency]++;
        }
    }
    for (int i = 0; i < WR_LOAD_CLASS_COUNT; i++) {
        classes[i].lost_requests = allocated[i] > received[i] ? allocated[i] - received[i] : 0;
    }
}

void wr_load_estimator_read(const wr_load_estimator *estimator, const wr_strategy *strategy,
                            const wr_heard_uplink *uplink,
                            wr_ranging_load classes[WR_LOAD_CLASS_COUNT])
{
    add_residuals(&wr_strategy_layout(strategy, uplink->frame)->plan, uplink, classes);
    if (estimator->allocations[(uint64_t)uplink->frame % WR_RING_FRAMES].frame == uplink->frame) {
        count_lost_requests(estimator->allocations[(uint64_t)uplink->frame % WR_RING_FRAMES].counts,
                            uplink, classes);
    }
}
