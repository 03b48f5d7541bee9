/* Preemption by allocation and retention priority (ARP), as in Tata and Kadoch (2014). It first
 * works out whom each band would lose, and then preempts in the band where that is the least
 * urgent bearer. */
#include "admission/sharing/arp_preemption.h"

#include "admission/queues.h"

/* Channels that must come from bearers less urgent than `rank`, in `lowest_group` or above. */
typedef struct {
    wr_place first_place;
    wr_place last_place;
    wr_rank rank;
    uint32_t lowest_group;
    uint32_t units;
} demand;

/* Outcomes are ranks, those of the most urgent victim, so that a greater one is milder. */
enum { IMPOSSIBLE = WR_NO_RANK, NOBODY_PREEMPTED = WR_RANK_COUNT };

/* The shared band makes one demand for each limit that encloses the call's group. */
static uint32_t innermost_limit(const wr_admission *core, wr_call_id id, wr_place place)
{
    return place == WR_SHARED_BAND ? core->policy.sharing->shares.group_of[core->calls[id].rank]
                                   : 0;
}

static demand demand_of(const wr_admission *core, wr_call_id id, wr_place place, uint32_t limit)
{
    const wr_sharing *sharing = core->policy.sharing;
    const wr_call *call = &core->calls[id];
    const uint32_t guard = limit == 0 ? wr_core_guard(core, call->call_class) : 0;
    const uint32_t room = place == WR_SHARED_BAND
                              ? wr_excess(sharing->shares.groups[limit].room, guard)
                              : wr_sharing_room(core, id, place);
    return (demand){
        .first_place = place,
        .last_place =
            place < WR_FIRST_SMALL_CELL ? place : WR_SHARED_BAND + sharing->small_cells.count,
        .rank = call->rank,
        .lowest_group = limit,
        .units = wr_excess(call->min_units, room),
    };
}

/* The least urgent rank, more urgent than `bound`, that can help; WR_NO_RANK for none. */
static wr_rank next_rank(const wr_sharing *sharing, const demand *need, wr_yield yield,
                         wr_rank bound)
{
    do {
        wr_rank next = WR_NO_RANK;
        for (wr_place place = need->first_place; place <= need->last_place; place++) {
            const wr_rank rank = wr_bucket_queue_next(&sharing->queues[place][yield], bound);
            next = rank > next ? rank : next;
        }
        bound = next;
    } while (bound > need->rank && sharing->shares.group_of[bound] < need->lowest_group);
    return bound > need->rank ? bound : WR_NO_RANK;
}

static wr_rank most_urgent_victim(const wr_sharing *sharing, const demand *need)
{
    uint32_t missing = need->units;
    wr_rank rank = NOBODY_PREEMPTED;
    for (wr_yield yield = WR_BY_SHRINKING; yield <= WR_BY_PREEMPTION; yield++) {
        rank = NOBODY_PREEMPTED;
        while (missing > 0 && (rank = next_rank(sharing, need, yield, rank)) != WR_NO_RANK) {
            for (wr_place place = need->first_place; place <= need->last_place; place++) {
                missing = wr_excess(missing, sharing->queues[place][yield].buckets[rank].units);
            }
        }
    }
    return rank;
}

/* Among equals the newest goes, as it has the least to lose. WR_NO_ID for none. */
static wr_call_id next_victim(const wr_sharing *sharing, const demand *need, wr_yield yield)
{
    const wr_rank rank = next_rank(sharing, need, yield, WR_RANK_COUNT);
    wr_call_id id = WR_NO_ID;
    for (wr_place place = need->first_place; place <= need->last_place && id == WR_NO_ID; place++) {
        id = sharing->queues[place][yield].buckets[rank].calls.last;
    }
    return id;
}

/* Returns the channels that this freed. */
static uint32_t take_from_one_bearer(wr_admission *core, const demand *need, uint32_t missing)
{
    wr_sharing *sharing = core->policy.sharing;
    const wr_call_id elastic = next_victim(sharing, need, WR_BY_SHRINKING);
    if (elastic != WR_NO_ID) {
        const uint32_t taken =
            wr_min_u32(missing, sharing->allocations[elastic].yields[WR_BY_SHRINKING]);
        wr_call_decide(core, elastic, WR_CALL_SHRUNK, core->calls[elastic].units - taken);
        return taken;
    }
    const wr_call_id id = next_victim(sharing, need, WR_BY_PREEMPTION);
    const uint32_t taken = core->calls[id].units;
    sharing->shares.groups[sharing->shares.group_of[core->calls[id].rank]].recently_lost++;
    wr_queues_preempt(core, id);
    return taken;
}

/* What is freed under an inner limit is freed under the outer ones too, so it goes first. */
static void preempt_in(wr_admission *core, wr_call_id id, wr_place place)
{
    demand needs[WR_MAX_BEARER_GROUPS];
    uint32_t count = 0;
    for (const uint32_t innermost = innermost_limit(core, id, place); count <= innermost; count++) {
        needs[count] = demand_of(core, id, place, innermost - count);
    }
    uint32_t freed = 0;
    for (const demand *need = needs; need < needs + count; need++) {
        while (freed < need->units) {
            freed += take_from_one_bearer(core, need, need->units - freed);
        }
    }
}

static wr_rank outcome_in(const wr_admission *core, wr_call_id id, wr_place place)
{
    wr_rank worst = NOBODY_PREEMPTED;
    const uint32_t innermost = innermost_limit(core, id, place);
    for (uint32_t limit = 0; limit <= innermost && worst != IMPOSSIBLE; limit++) {
        const demand need = demand_of(core, id, place, limit);
        const wr_rank outcome = most_urgent_victim(core->policy.sharing, &need);
        worst = outcome < worst ? outcome : worst;
    }
    return worst;
}

/* In a full cell most newcomers outrank nobody, and this tells them so at once. */
static bool outranks_anybody(const wr_sharing *sharing, wr_rank rank)
{
    for (wr_place place = 0; place < WR_FIRST_SMALL_CELL + sharing->small_cells.count; place++) {
        if (sharing->queues[place][WR_BY_PREEMPTION].least_urgent > rank) {
            return true;
        }
    }
    return false;
}

bool wr_arp_preempt_for(wr_admission *core, wr_call_id id, const wr_place *places,
                        size_t place_count)
{
    if (!outranks_anybody(core->policy.sharing, core->calls[id].rank)) {
        return false;
    }
    wr_rank mildest = IMPOSSIBLE;
    wr_place chosen = WR_SHARED_BAND;
    for (size_t index = 0; index < place_count; index++) {
        const wr_rank outcome = outcome_in(core, id, places[index]);
        if (outcome > mildest) {
            mildest = outcome;
            chosen = places[index];
        }
    }
    if (mildest == IMPOSSIBLE) {
        return false;
    }
    preempt_in(core, id, chosen);
    wr_sharing_serve(core, id, chosen, core->calls[id].min_units);
    return true;
}
