/* Breadth-first enumeration of the reachable states. Erlang's loss distribution bounds the
 * counts of busy channels that are worth keeping. */
#include "admission/model/state_space.h"

#include <math.h>
#include <stdlib.h>

#include "util/error.h"

/* Counts this much less likely than the likeliest are lost in the rounding of any sum. */
static const double NEGLIGIBLE = 1e-18;

/* The counts that matter in Erlang's loss system. */
static wr_count_range erlang_range(double erlangs, uint32_t servers)
{
    const uint32_t mode = erlangs < servers ? (uint32_t)erlangs : servers;
    wr_count_range range = {mode, mode};
    double weight = 1;
    while (range.least > 0 && weight > NEGLIGIBLE) {
        weight *= range.least-- / erlangs;
    }
    weight = 1;
    while (range.most < servers && weight > NEGLIGIBLE) {
        weight *= erlangs / ++range.most;
    }
    return range;
}

/* Below the guard channels every call is admitted, so the cell is at least as busy as a loss system
 * whose calls are all of the shorter kind. Until calls wait, it is no busier than one whose calls
 * are all of the longer kind. */
static wr_count_range busy_range(const wr_chain *chain)
{
    const double *arrivals = chain->arrivals_per_s;
    const double total_per_s =
        arrivals[WR_CLASS_EMERGENCY] + arrivals[WR_CLASS_HANDOFF] + arrivals[WR_CLASS_PUBLIC];
    const double fast_per_s = fmax(chain->emergency_ends_per_s, chain->other_ends_per_s);
    const double slow_per_s = fmin(chain->emergency_ends_per_s, chain->other_ends_per_s);
    const uint32_t open = chain->channels - chain->guard_channels;
    const uint32_t most = erlang_range(total_per_s / slow_per_s, open).most;
    return (wr_count_range){erlang_range(total_per_s / fast_per_s, open).least,
                            most < open ? most : chain->channels};
}

/* Emergency calls are always admitted up to the threshold, and a queue can only delay them. */
static wr_count_range emergency_range(const wr_chain *chain)
{
    if (!chain->tells_emergency_apart) {
        return (wr_count_range){0, 0};
    }
    const double erlangs = chain->arrivals_per_s[WR_CLASS_EMERGENCY] / chain->emergency_ends_per_s;
    const uint32_t open = chain->channels - chain->guard_channels;
    const uint32_t most =
        erlang_range(erlangs, chain->channels).most + chain->queue_lengths[WR_CLASS_EMERGENCY];
    return (wr_count_range){
        erlang_range(erlangs, chain->threshold < open ? chain->threshold : open).least,
        most < chain->channels ? most : chain->channels};
}

/* The lengths that a queue can have while this many channels are busy. */
static size_t queue_states(const wr_chain *chain, uint32_t busy, wr_class queue)
{
    const uint32_t guard = queue == WR_CLASS_HANDOFF ? 0 : chain->guard_channels;
    return busy + guard < chain->channels ? 1 : chain->queue_lengths[queue] + 1;
}

/* A double, since three long queues overflow any integer. */
static double level_size(const wr_state_space *space, uint32_t busy)
{
    const uint32_t most = busy < space->emergency.most ? busy : space->emergency.most;
    double size = fmax(0, 1.0 + most - space->emergency.least);
    for (wr_class queue = 0; queue <= WR_CLASS_PUBLIC; queue++) {
        size *= (double)queue_states(&space->chain, busy, queue);
    }
    return size;
}

static bool contains(wr_count_range range, uint32_t count)
{
    return count >= range.least && count <= range.most;
}

/* NULL when the state is out of range. */
static uint32_t *number_of(const wr_state_space *space, const wr_chain_state *state)
{
    if (!contains(space->busy, state->busy) || !contains(space->emergency, state->emergency)) {
        return NULL;
    }
    size_t index = state->emergency - space->emergency.least;
    for (wr_class queue = 0; queue <= WR_CLASS_PUBLIC; queue++) {
        index = index * queue_states(&space->chain, state->busy, queue) + state->waiting[queue];
    }
    return &space->numbers[space->level_starts[state->busy - space->busy.least] + index];
}

uint32_t wr_state_space_find(const wr_state_space *space, const wr_chain_state *state)
{
    const uint32_t *number = number_of(space, state);
    return number == NULL || *number == 0 ? WR_NO_STATE : *number - 1;
}

static void visit(wr_state_space *space, const wr_chain_state *state)
{
    uint32_t *number = number_of(space, state);
    if (number != NULL && *number == 0) {
        space->states[space->count] = *state;
        *number = ++space->count;
    }
}

static bool allocate(wr_state_space *space, wr_error *error)
{
    double size = 0;
    for (uint32_t busy = space->busy.least; busy <= space->busy.most; busy++) {
        size += level_size(space, busy);
    }
    if (size > WR_MOST_STATES) {
        return wr_fail(error, WR_BAD_INPUT,
                       "the chain has %.0f states, and the limit is %d: use fewer channels or "
                       "shorter queues",
                       size, WR_MOST_STATES);
    }
    const uint32_t levels = space->busy.most - space->busy.least + 1;
    space->level_starts = calloc(levels + 1, sizeof *space->level_starts);
    space->numbers = calloc((size_t)size + 1, sizeof *space->numbers);
    space->states = calloc((size_t)size + 1, sizeof *space->states);
    if (space->level_starts == NULL || space->numbers == NULL || space->states == NULL) {
        return wr_fail_memory(error);
    }
    for (uint32_t level = 0; level < levels; level++) {
        space->level_starts[level + 1] =
            space->level_starts[level] + (size_t)level_size(space, space->busy.least + level);
    }
    return true;
}

bool wr_state_space_explore(wr_state_space *space, const wr_chain *chain, wr_error *error)
{
    *space = (wr_state_space){
        .chain = *chain,
        .busy = busy_range(chain),
        .emergency = emergency_range(chain),
    };
    if (space->busy.least < space->emergency.least) {
        space->busy.least = space->emergency.least;
    }
    if (!allocate(space, error)) {
        return false;
    }
    visit(space, &(wr_chain_state){.busy = space->busy.least, .emergency = space->emergency.least});
    for (uint32_t next = 0; next < space->count; next++) {
        wr_chain_transition_list transitions;
        wr_chain_transitions(chain, &space->states[next], &transitions);
        for (uint32_t index = 0; index < transitions.count; index++) {
            visit(space, &transitions.items[index].to);
        }
    }
    return true;
}

void wr_state_space_free(wr_state_space *space)
{
    free(space->level_starts);
    free(space->numbers);
    free(space->states);
}
