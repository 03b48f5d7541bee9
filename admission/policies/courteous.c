/* Courteous priority access (Tata and Kadoch, 2014), and the classical sharing that it extends. */
#include "admission/sharing/arp_preemption.h"

static bool take_idle(wr_admission *core, wr_call_id id, wr_place place)
{
    const wr_call *call = &core->calls[id];
    const uint32_t room = wr_sharing_room(core, id, place);
    if (room < call->min_units) {
        return false;
    }
    wr_sharing_serve(core, id, place, wr_min_u32(room, call->wanted_units));
    return true;
}

/* The macro cell's bands that a bearer may use, in the order in which it tries them. */
static size_t list_bands(const wr_admission *core, wr_call_id id, wr_place *places)
{
    const wr_sharing_config *config = &core->config.sharing;
    const wr_place own = wr_dedicated_band(core->calls[id].rank);
    size_t count = 0;
    if ((own == WR_COMMERCIAL_BAND ? config->commercial_channels : config->public_safety_channels) >
        0) {
        places[count++] = own;
    }
    places[count++] = WR_SHARED_BAND;
    return count;
}

static bool find_channels(wr_admission *core, wr_call_id id, double expected_s)
{
    wr_sharing *sharing = core->policy.sharing;
    const wr_call *call = &core->calls[id];
    wr_place places[3];
    size_t count = list_bands(core, id, places);
    for (size_t index = 0; index < count; index++) {
        if (take_idle(core, id, places[index])) {
            return true;
        }
    }
    /* A loan stands even when the band is full, for it then saves a bearer from preemption. */
    if (core->config.policy == WR_POLICY_COURTEOUS &&
        wr_shares_borrow(&sharing->shares, sharing->shares.group_of[call->rank], call->min_units) &&
        take_idle(core, id, WR_SHARED_BAND)) {
        return true;
    }
    const double ends_s = expected_s > 0 ? core->now_s + expected_s : (double)INFINITY;
    const uint32_t cell = wr_small_cells_first_lasting(&sharing->small_cells, ends_s);
    if (cell < sharing->small_cells.count) {
        places[count++] = WR_FIRST_SMALL_CELL + cell;
        if (take_idle(core, id, WR_FIRST_SMALL_CELL + cell)) {
            return true;
        }
    }
    return call->may_preempt && wr_arp_preempt_for(core, id, places, count);
}

static bool admit_classically(wr_admission *core, wr_call_id id, const wr_call_request *request)
{
    return !wr_core_at_limit(core, request->call_class) &&
           find_channels(core, id, request->expected_s);
}

static bool admit_courteously(wr_admission *core, wr_call_id id, const wr_call_request *request)
{
    if (wr_core_at_limit(core, request->call_class)) {
        return false; /* not a loss that a loan could prevent */
    }
    wr_shares *shares = &core->policy.sharing->shares;
    wr_shares_repay(shares, core->now_s);
    const bool served = find_channels(core, id, request->expected_s);
    wr_share *share = &shares->groups[shares->group_of[core->calls[id].rank]];
    share->recently_offered++;
    share->recently_lost += !served;
    return served;
}

const wr_policy_rules wr_classical_rules = {
    .shares_bands = true,
    .create = wr_sharing_create,
    .destroy = wr_sharing_destroy,
    .admit = admit_classically,
    .room_to_grow = wr_sharing_room_to_grow,
    .track = wr_sharing_track,
};

const wr_policy_rules wr_courteous_rules = {
    .shares_bands = true,
    .uses_small_cells = true,
    .create = wr_sharing_create,
    .destroy = wr_sharing_destroy,
    .admit = admit_courteously,
    .room_to_grow = wr_sharing_room_to_grow,
    .track = wr_sharing_track,
};
