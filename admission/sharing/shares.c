/* Nested bandwidth constraints (the Russian dolls model), and the loans between groups of
 * courteous access (Tata and Kadoch, 2014). Loss rates are exponentially weighted moving
 * averages (EWMAs). */
#include "admission/sharing/shares.h"

#include "admission/config.h"
#include "admission/core.h"

/* Ageing in steps saves an exponential per call, and misweighs none by more than 2%. */
enum { AGEING_STEPS_PER_WINDOW = 64 };

static uint32_t group_of(const wr_sharing_config *config, wr_rank rank)
{
    const uint32_t by_network = wr_rank_network(rank) == WR_NETWORK_PUBLIC_SAFETY;
    if (config->grouping == WR_GROUP_BY_NETWORK) {
        return by_network;
    }
    if (config->grouping == WR_GROUP_BY_USAGE) {
        return by_network + (wr_rank_usage(rank) == WR_USAGE_EMERGENCY ? 2 : 0);
    }
    uint32_t group = config->group_count - 1;
    while (group > 0 && wr_rank_coefficient(rank) > config->groups[group].max_coefficient) {
        group--;
    }
    return group;
}

void wr_shares_init(wr_shares *shares, const wr_admission_config *config)
{
    const wr_sharing_config *sharing = &config->sharing;
    *shares = (wr_shares){
        .group_count = wr_bearer_group_count(sharing),
        .loss_window_s = sharing->loss_window_s,
        .aged_s = -(double)INFINITY,
    };
    uint32_t limit = wr_shared_channels(config);
    for (uint32_t index = 0; index < shares->group_count; index++) {
        const wr_bearer_group_config *group = &sharing->groups[index];
        const uint32_t above =
            index + 1 < shares->group_count ? wr_min_u32(limit, group[1].limit) : 0;
        shares->groups[index] = (wr_share){
            .room = limit,
            .loan_cap = wr_min_u32(group->loan_cap, limit - above), /* the rest is not its own */
            .loss_tolerance = group->loss_tolerance,
            .loss_threshold = group->loss_threshold,
        };
        limit = above;
    }
    for (uint32_t rank = 0; rank < WR_RANK_COUNT; rank++) {
        shares->group_of[rank] = (uint8_t)group_of(sharing, (wr_rank)rank);
    }
}

uint32_t wr_shares_room(const wr_shares *shares, uint32_t group, uint32_t guard)
{
    uint32_t room = wr_excess(shares->groups[0].room, guard);
    for (uint32_t index = 1; index <= group; index++) {
        room = wr_min_u32(room, shares->groups[index].room);
    }
    return room;
}

void wr_shares_hold(wr_shares *shares, uint32_t group, uint32_t units_before, uint32_t units)
{
    for (uint32_t index = 0; index <= group; index++) {
        shares->groups[index].room += units_before - units;
    }
}

/* The floor of one call lets the loss of a group that has gone quiet fade to nothing. */
static double recent_loss(const wr_share *share)
{
    return share->recently_lost / (share->recently_offered > 1 ? share->recently_offered : 1);
}

static bool courtesy_applies(const wr_shares *shares, uint32_t borrower)
{
    const wr_share *lower = &shares->groups[borrower];
    const wr_share *higher = lower + 1;
    return recent_loss(lower) >= lower->loss_threshold &&
           recent_loss(higher) < higher->loss_tolerance;
}

static void set_loan(wr_shares *shares, uint32_t borrower, uint32_t lent)
{
    wr_share *higher = &shares->groups[borrower + 1];
    if (borrower > 0) { /* the band itself cannot grow */
        shares->groups[borrower].room += lent - higher->lent;
    }
    higher->room += higher->lent - lent;
    higher->lent = lent;
}

static void age_losses(wr_shares *shares, double now_s)
{
    const double elapsed_s = now_s - shares->aged_s;
    if (elapsed_s * AGEING_STEPS_PER_WINDOW > shares->loss_window_s) {
        const double kept = exp(-elapsed_s / shares->loss_window_s);
        for (uint32_t index = 0; index < shares->group_count; index++) {
            shares->groups[index].recently_offered *= kept;
            shares->groups[index].recently_lost *= kept;
        }
        shares->aged_s = now_s;
    }
}

void wr_shares_repay(wr_shares *shares, double now_s)
{
    age_losses(shares, now_s);
    for (uint32_t borrower = 0; borrower + 1 < shares->group_count; borrower++) {
        const uint32_t lent = shares->groups[borrower + 1].lent;
        if (lent > 0 && !courtesy_applies(shares, borrower)) {
            set_loan(shares, borrower, wr_excess(lent, wr_shares_room(shares, borrower, 0)));
        }
    }
}

bool wr_shares_borrow(wr_shares *shares, uint32_t group, uint32_t units)
{
    if (group + 1 == shares->group_count) {
        return false;
    }
    const wr_share *higher = &shares->groups[group + 1];
    if (units > wr_min_u32(higher->room, higher->loan_cap - higher->lent) ||
        !courtesy_applies(shares, group)) {
        return false;
    }
    set_loan(shares, group, higher->lent + units);
    return true;
}
