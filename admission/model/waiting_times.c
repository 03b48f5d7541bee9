/* Tagged-customer analysis of a call in a queue, as an absorbing Markov chain.
 *
 * Calls behind the tagged one cannot affect it. So its state is a state of the chain in which it
 * is the last of its queue, and nobody else joins that queue. */
#include "admission/model/waiting_times.h"

#include <stdlib.h>

#include "admission/model/linear_system.h"
#include "util/error.h"

/* Adds the transition to the tagged call's state, and returns the rate at which it serves that
 * call. */
static double add_transition(wr_linear_system *system, const wr_state_space *space, wr_class queue,
                             uint32_t position, wr_chain_transition transition)
{
    if (wr_chain_transition_serves(&transition, queue) && position == 1) {
        wr_linear_system_add_absorption(system, transition.rate);
        return transition.rate;
    }
    if (transition.kind == WR_TRANSITION_EXPIRE && transition.subject == queue) {
        wr_linear_system_add_absorption(system, space->chain.expiries_per_s[queue]);
        transition.rate = (position - 1) * space->chain.expiries_per_s[queue];
    }
    if (transition.to.waiting[queue] > position) {
        transition.to.waiting[queue] = position;
    }
    const uint32_t to = wr_state_space_find(space, &transition.to);
    if (to != WR_NO_STATE) {
        wr_linear_system_add_transition(system, to, transition.rate);
    }
    return 0;
}

/* Also gives each state's rate of service for the call, and the chance that an arrival
 * enters it. */
static void build(wr_linear_system *system, const wr_stationary *stationary, wr_class queue,
                  double *services, double *entries)
{
    const wr_state_space *space = &stationary->space;
    for (uint32_t state = 0; state < space->count; state++) {
        const uint32_t position = space->states[state].waiting[queue];
        wr_chain_transition_list transitions;
        wr_chain_transitions(&space->chain, &space->states[state], &transitions);
        wr_linear_system_add_state(system);
        if (position == 0) {
            wr_linear_system_add_absorption(
                system, 1); /* never entered, but it keeps the chain's numbering */
        }
        for (const wr_chain_transition *transition = transitions.items;
             transition < transitions.items + transitions.count; transition++) {
            if (position > 0) {
                services[state] += add_transition(system, space, queue, position, *transition);
            }
            if (transition->kind == WR_TRANSITION_QUEUE && transition->subject == queue) {
                entries[wr_state_space_find(space, &transition->to)] =
                    stationary->probabilities[state];
            }
        }
    }
}

bool wr_waiting_times_solve(const wr_stationary *stationary, wr_class queue,
                            wr_waiting_times *waits, wr_error *error)
{
    const wr_chain *chain = &stationary->space.chain;
    const size_t count = stationary->space.count;
    *waits = (wr_waiting_times){0};
    if (chain->queue_lengths[queue] == 0 || chain->arrivals_per_s[queue] == 0) {
        return true;
    }
    double *chances = calloc(2 * count, sizeof *chances);
    if (chances == NULL) {
        return wr_fail_memory(error);
    }
    double *times_s = chances + count;
    wr_linear_system system = {0};
    build(&system, stationary, queue, chances, times_s);
    const bool solved = wr_linear_system_factorise(&system, error);
    if (solved) {
        wr_linear_system_time_spent(&system, times_s);
        for (size_t state = 0; state < count; state++) {
            waits->served += times_s[state] * chances[state];
            waits->expired += times_s[state] * chain->expiries_per_s[queue];
        }
        /* A second in a state counts as often as the call is served from there. */
        wr_linear_system_expected_reward(&system, chances);
        for (size_t state = 0; state < count; state++) {
            waits->waited_s += times_s[state] * chances[state];
        }
    }
    wr_linear_system_free(&system);
    free(chances);
    return solved;
}
