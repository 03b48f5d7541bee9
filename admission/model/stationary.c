/* The stationary distribution, by inverse iteration on the generator matrix. */
#include "admission/model/stationary.h"

#include <math.h>
#include <stdlib.h>

#include "admission/model/linear_system.h"
#include "util/error.h"

static const double ABSORPTION_SHARE = 1e-12;
static const double TOLERANCE = 1e-13;
enum { MOST_ROUNDS = 50 };

static void build(wr_linear_system *system, const wr_state_space *space)
{
    for (uint32_t state = 0; state < space->count; state++) {
        wr_chain_transition_list transitions;
        wr_chain_transitions(&space->chain, &space->states[state], &transitions);
        wr_linear_system_add_state(system);
        for (const wr_chain_transition *transition = transitions.items;
             transition < transitions.items + transitions.count; transition++) {
            const uint32_t to = wr_state_space_find(space, &transition->to);
            if (to != WR_NO_STATE) {
                wr_linear_system_add_transition(system, to, transition->rate);
            }
        }
    }
    wr_linear_system_absorb_everywhere(system, ABSORPTION_SHARE);
}

/* Scales `next` to a sum of 1, copies it to `current`, and returns how far that moved. */
static double normalise_and_copy(double *current, double *next, uint32_t count)
{
    double sum = 0;
    for (uint32_t state = 0; state < count; state++) {
        sum += next[state];
    }
    double moved = 0;
    for (uint32_t state = 0; state < count; state++) {
        next[state] /= sum;
        moved += fabs(next[state] - current[state]);
        current[state] = next[state];
    }
    return moved;
}

/* Inverse iteration: with slight absorption, the time spent in each state is all but stationary
 * from any start, and feeding it back removes the rest. Fixing one state's probability instead
 * would overflow unless a likely state were known beforehand. */
static bool iterate(wr_linear_system *system, double *probabilities, uint32_t count,
                    wr_error *error)
{
    double *next = calloc(count, sizeof *next);
    if (next == NULL) {
        return wr_fail_memory(error);
    }
    next[0] = 1;
    bool has_converged = false;
    for (int round = 0; round < MOST_ROUNDS && !has_converged; round++) {
        wr_linear_system_time_spent(system, next);
        has_converged = normalise_and_copy(probabilities, next, count) < TOLERANCE;
    }
    free(next);
    return has_converged ||
           wr_fail(error, WR_FAILED, "the chain's rates are too far apart to solve");
}

static void add_flow(wr_stationary *stationary, const wr_chain_transition *transition,
                     double probability)
{
    const double flow_per_s = probability * transition->rate;
    if (transition->kind == WR_TRANSITION_BLOCK) {
        stationary->blocked[transition->subject] += flow_per_s;
    } else if (transition->kind == WR_TRANSITION_EXPIRE) {
        stationary->expired[transition->subject] += flow_per_s;
    } else if (transition->kind == WR_TRANSITION_ADMIT) {
        stationary->admitted_at_once[transition->subject] += flow_per_s;
    } else if (wr_chain_transition_preempts(transition)) {
        stationary->admitted_at_once[transition->subject] += flow_per_s;
        stationary->preemptions_per_s += flow_per_s;
    }
}

static void sum_up(wr_stationary *stationary, const wr_load *load)
{
    const wr_state_space *space = &stationary->space;
    const double channels = space->chain.channels;
    double emergency_served_per_s = 0;
    for (uint32_t state = 0; state < space->count; state++) {
        const double probability = stationary->probabilities[state];
        stationary->utilisation += probability * space->states[state].busy / channels;
        wr_chain_transition_list transitions;
        wr_chain_transitions(&space->chain, &space->states[state], &transitions);
        for (const wr_chain_transition *transition = transitions.items;
             transition < transitions.items + transitions.count; transition++) {
            add_flow(stationary, transition, probability);
            emergency_served_per_s += wr_chain_transition_serves(transition, WR_CLASS_EMERGENCY)
                                          ? probability * transition->rate
                                          : 0;
        }
    }
    emergency_served_per_s += stationary->admitted_at_once[WR_CLASS_EMERGENCY];
    const double emergency_erlangs =
        emergency_served_per_s > 0
            ? emergency_served_per_s * load->classes[WR_CLASS_EMERGENCY].hold_s
            : 0;
    stationary->public_occupancy = fmax(0, stationary->utilisation - emergency_erlangs / channels);
    for (wr_class call_class = 0; call_class <= WR_CLASS_PUBLIC; call_class++) {
        const double rate_per_s = load->classes[call_class].rate_per_s;
        const double per_arrival = rate_per_s > 0 ? 1 / rate_per_s : (double)NAN;
        stationary->blocked[call_class] *= per_arrival;
        stationary->expired[call_class] *= per_arrival;
        stationary->admitted_at_once[call_class] *= per_arrival;
    }
}

bool wr_stationary_solve(wr_stationary *stationary, const wr_admission_config *config,
                         const wr_load *load, wr_error *error)
{
    *stationary = (wr_stationary){0};
    wr_chain chain;
    if (!wr_chain_describe(&chain, config, load, error) ||
        !wr_state_space_explore(&stationary->space, &chain, error)) {
        return false;
    }
    stationary->probabilities = calloc(stationary->space.count, sizeof *stationary->probabilities);
    if (stationary->probabilities == NULL) {
        return wr_fail_memory(error);
    }
    wr_linear_system system = {0};
    build(&system, &stationary->space);
    const bool solved = wr_linear_system_factorise(&system, error) &&
                        iterate(&system, stationary->probabilities, stationary->space.count, error);
    wr_linear_system_free(&system);
    if (solved) {
        sum_up(stationary, load);
    }
    return solved;
}

void wr_stationary_free(wr_stationary *stationary)
{
    wr_state_space_free(&stationary->space);
    free(stationary->probabilities);
}
