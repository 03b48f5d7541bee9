#include "admission/sharing/sharing.h"

#include <stdlib.h>

#include "admission/calls.h"

bool wr_sharing_create(wr_admission *core)
{
    const wr_sharing_config *config = &core->config.sharing;
    const size_t places = WR_FIRST_SMALL_CELL + config->small_cell_count;
    wr_sharing *sharing = calloc(1, sizeof *sharing + places * sizeof *sharing->queues);
    core->policy.sharing = sharing;
    if (sharing == NULL) {
        return false;
    }
    sharing->dedicated_room[WR_PUBLIC_SAFETY_BAND] = config->public_safety_channels;
    sharing->dedicated_room[WR_COMMERCIAL_BAND] = config->commercial_channels;
    wr_shares_init(&sharing->shares, &core->config);
    sharing->allocations = malloc(core->id_limit * sizeof *sharing->allocations);
    sharing->links[WR_BY_SHRINKING] = malloc(core->id_limit * sizeof(wr_list_link));
    sharing->links[WR_BY_PREEMPTION] = malloc(core->id_limit * sizeof(wr_list_link));
    return sharing->allocations != NULL && sharing->links[WR_BY_SHRINKING] != NULL &&
           sharing->links[WR_BY_PREEMPTION] != NULL &&
           wr_small_cells_init(&sharing->small_cells, config, core->id_limit);
}

void wr_sharing_destroy(wr_admission *core)
{
    wr_sharing *sharing = core->policy.sharing;
    if (sharing != NULL) {
        wr_small_cells_free(&sharing->small_cells);
        free(sharing->allocations);
        free(sharing->links[WR_BY_SHRINKING]);
        free(sharing->links[WR_BY_PREEMPTION]);
        free(sharing);
    }
}

static inline void set_yield(wr_sharing *sharing, wr_call_id id, wr_rank rank, wr_yield yield,
                             uint32_t units)
{
    wr_bearer_allocation *tenancy = &sharing->allocations[id];
    wr_bucket_queue *queue = &sharing->queues[tenancy->place][yield];
    if (units == tenancy->yields[yield]) {
        return;
    }
    if (tenancy->yields[yield] > 0) {
        wr_bucket_queue_remove(queue, sharing->links[yield], rank, id, tenancy->yields[yield]);
    }
    if (units > 0) {
        wr_bucket_queue_add(queue, sharing->links[yield], rank, id, units);
    }
    tenancy->yields[yield] = units;
}

void wr_sharing_track(wr_admission *core, wr_call_id id, uint32_t units_before)
{
    wr_sharing *sharing = core->policy.sharing;
    const wr_call *call = &core->calls[id];
    const wr_place place = sharing->allocations[id].place;
    if (place == WR_SHARED_BAND) {
        wr_shares_hold(&sharing->shares, sharing->shares.group_of[call->rank], units_before,
                       call->units);
    } else if (place < WR_SHARED_BAND) {
        sharing->dedicated_room[place] += units_before - call->units;
    } else {
        wr_small_cells_hold(&sharing->small_cells, id, place - WR_FIRST_SMALL_CELL, units_before,
                            call->units);
    }
    if (call->is_preemptable) {
        const uint32_t base_units = wr_min_u32(call->units, call->min_units);
        set_yield(sharing, id, call->rank, WR_BY_SHRINKING, call->units - base_units);
        set_yield(sharing, id, call->rank, WR_BY_PREEMPTION, base_units);
    }
}

uint32_t wr_sharing_room(const wr_admission *core, wr_call_id id, wr_place place)
{
    const wr_sharing *sharing = core->policy.sharing;
    const wr_call *call = &core->calls[id];
    if (place == WR_SHARED_BAND) {
        return wr_shares_room(&sharing->shares, sharing->shares.group_of[call->rank],
                              wr_core_guard(core, call->call_class));
    }
    return place < WR_SHARED_BAND
               ? sharing->dedicated_room[place]
               : wr_small_cells_room(&sharing->small_cells, place - WR_FIRST_SMALL_CELL);
}

uint32_t wr_sharing_room_to_grow(const wr_admission *core, wr_call_id id)
{
    return wr_sharing_room(core, id, core->policy.sharing->allocations[id].place);
}

void wr_sharing_serve(wr_admission *core, wr_call_id id, wr_place place, uint32_t units)
{
    wr_sharing *sharing = core->policy.sharing;
    if (place >= WR_FIRST_SMALL_CELL) {
        core->calls[id].in_small_cell = true;
        place = WR_FIRST_SMALL_CELL +
                wr_small_cells_first_idle(&sharing->small_cells, place - WR_FIRST_SMALL_CELL);
    }
    sharing->allocations[id] = (wr_bearer_allocation){.place = place};
    wr_call_serve(core, id, units);
}
