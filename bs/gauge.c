#include "bs/gauge.h"

void wr_gauge_expect(wr_gauge *gauge, int64_t frame, wr_side_load sides[WR_SIDE_COUNT])
{
    gauge->allocations[(uint64_t)frame % WR_RING_FRAMES].frame = frame;
    for (int side = 0; side < WR_SIDE_COUNT; side++) {
        gauge->allocations[(uint64_t)frame % WR_RING_FRAMES].counts[side] = sides[side].allocated;
        sides[side].allocated = 0;
    }
}

/* Outside a zone, energy has no class: it is shared out as the codes heard are. */
static void read_residues(const wr_ranging_plan *plan, const wr_heard_uplink *uplink,
                          wr_side_load sides[WR_SIDE_COUNT])
{
    const double open_share =
        sides[WR_EMERGENCY_SIDE].heard / (1.0 + sides[0].heard + sides[1].heard);
    for (size_t i = 0; i < uplink->residues.count; i++) {
        const wr_residue *residue = &uplink->residues.items[i];
        const wr_opportunity *opportunity = &plan->opportunities[residue->opportunity];
        if (wr_method_is_entry(opportunity->place.method)) {
            const double share = opportunity->zone == WR_ZONE_OPEN
                                     ? open_share
                                     : opportunity->zone == WR_ZONE_EMERGENCY;
            sides[WR_EMERGENCY_SIDE].unexplained += share * residue->power;
            sides[WR_PUBLIC_SIDE].unexplained += (1 - share) * residue->power;
        }
    }
}

static void count_lost_requests(const uint32_t allocated[WR_SIDE_COUNT],
                                const wr_heard_uplink *uplink, wr_side_load sides[WR_SIDE_COUNT])
{
    uint32_t came[WR_SIDE_COUNT] = {0};
    for (size_t i = 0; i < uplink->messages.count; i++) {
        const wr_message *message = &uplink->messages.items[i];
        if (message->type == WR_RNG_REQ && message->cid == WR_RANGING_CID) {
            came[message->rng_req.is_emergency]++;
        }
    }
    for (int side = 0; side < WR_SIDE_COUNT; side++) {
        sides[side].lost_requests = allocated[side] > came[side] ? allocated[side] - came[side] : 0;
    }
}

void wr_gauge_read(const wr_gauge *gauge, const wr_strategy *strategy,
                   const wr_heard_uplink *uplink, wr_side_load sides[WR_SIDE_COUNT])
{
    read_residues(&wr_strategy_layout(strategy, uplink->frame)->plan, uplink, sides);
    if (gauge->allocations[(uint64_t)uplink->frame % WR_RING_FRAMES].frame == uplink->frame) {
        count_lost_requests(gauge->allocations[(uint64_t)uplink->frame % WR_RING_FRAMES].counts,
                            uplink, sides);
    }
}
