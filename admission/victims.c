/* Random choice of the calls to shrink or preempt, in constant time for each victim. */
#include "admission/victims.h"

#include <stdlib.h>

#include "admission/queues.h"
#include "util/rng.h"

/* What one served call could give up. */
typedef struct {
    uint32_t spare_units; /* by shrinking */
    uint32_t base_units;  /* by being preempted after that; 0 if it may not be */
    uint32_t place;       /* in `candidates`, while base_units > 0 */
} victim_units;

struct wr_victims {
    uint32_t most_preemptions;
    uint32_t units;              /* of all calls together */
    victim_units *units_by_call; /* by id */
    wr_call_id *candidates;
    uint32_t candidate_count;
    wr_list shrinkable;
    wr_list_link *links;
};

bool wr_victims_create(wr_admission *core, uint32_t most_preemptions)
{
    struct wr_victims *victims = core->policy.victims = calloc(1, sizeof *victims);
    if (victims == NULL) {
        return false;
    }
    victims->most_preemptions = most_preemptions;
    victims->units_by_call = malloc(core->id_limit * sizeof *victims->units_by_call);
    victims->candidates = malloc(core->id_limit * sizeof *victims->candidates);
    victims->links = malloc(core->id_limit * sizeof *victims->links);
    return victims->units_by_call != NULL && victims->candidates != NULL && victims->links != NULL;
}

void wr_victims_destroy(wr_admission *core)
{
    struct wr_victims *victims = core->policy.victims;
    if (victims != NULL) {
        free(victims->units_by_call);
        free(victims->candidates);
        free(victims->links);
        free(victims);
    }
}

static void remove_candidate(struct wr_victims *victims, wr_call_id id)
{
    const victim_units old = victims->units_by_call[id];
    victims->units -= old.spare_units + old.base_units;
    if (old.spare_units > 0) {
        wr_list_remove(&victims->shrinkable, victims->links, id);
    }
    if (old.base_units > 0) {
        const wr_call_id last = victims->candidates[--victims->candidate_count];
        victims->candidates[old.place] = last;
        victims->units_by_call[last].place = old.place;
    }
}

static void add_candidate(struct wr_victims *victims, wr_call_id id, const wr_call *call)
{
    const victim_units fresh = {
        .spare_units = call->units - call->min_units,
        .base_units = call->preemptions < victims->most_preemptions ? call->min_units : 0,
        .place = victims->candidate_count,
    };
    victims->units_by_call[id] = fresh;
    victims->units += fresh.spare_units + fresh.base_units;
    if (fresh.spare_units > 0) {
        wr_list_append(&victims->shrinkable, victims->links, id);
    }
    if (fresh.base_units > 0) {
        victims->candidates[victims->candidate_count++] = id;
    }
}

void wr_victims_track(wr_admission *core, wr_call_id id, uint32_t units_before)
{
    const wr_call *call = &core->calls[id];
    if (call->call_class == WR_CLASS_EMERGENCY || !call->is_preemptable) {
        return;
    }
    if (units_before > 0) {
        remove_candidate(core->policy.victims, id);
    }
    if (call->units > 0) {
        add_candidate(core->policy.victims, id, call);
    }
}

/* Returns the channels that this freed. */
static uint32_t take_from_one_call(wr_admission *core, uint32_t missing)
{
    const struct wr_victims *victims = core->policy.victims;
    const wr_call_id elastic = victims->shrinkable.first;
    if (elastic != WR_NO_ID) {
        const uint32_t taken = wr_min_u32(missing, victims->units_by_call[elastic].spare_units);
        wr_call_decide(core, elastic, WR_CALL_SHRUNK, core->calls[elastic].units - taken);
        return taken;
    }
    const wr_call_id id = victims->candidates[wr_rng_below(&core->rng, victims->candidate_count)];
    const uint32_t taken = core->calls[id].units;
    wr_queues_preempt(core, id);
    return taken;
}

bool wr_victims_displace(wr_admission *core, wr_call_id id)
{
    const wr_call *call = &core->calls[id];
    uint32_t missing = wr_excess(call->min_units, wr_core_usable(core, WR_CLASS_EMERGENCY));
    if (call->call_class != WR_CLASS_EMERGENCY || !call->may_preempt ||
        missing > core->policy.victims->units) {
        return false;
    }
    while (missing > 0) {
        missing = wr_excess(missing, take_from_one_call(core, missing));
    }
    wr_call_serve(core, id, call->min_units);
    return true;
}

wr_class wr_victims_next_queue(wr_admission *core, wr_queue_set ready)
{
    (void)core;
    return ready & WR_HANDOFF_QUEUE ? WR_CLASS_HANDOFF : WR_CLASS_PUBLIC;
}
