#include "admission/model/steady.h"

#include <math.h>
#include <stdlib.h>

#include "admission/model/linear.h"
#include "util/error.h"

static const double LEAK = 1e-12;
static const double SETTLED = 1e-13;
enum { MOST_ROUNDS = 50 };

static void build(wr_linear *system, const wr_space *space)
{
    for (uint32_t state = 0; state < space->count; state++) {
        wr_moves moves;
        wr_chain_moves(&space->chain, &space->states[state], &moves);
        wr_linear_add_state(system);
        for (const wr_move *move = moves.items; move < moves.items + moves.count; move++) {
            const uint32_t to = wr_space_find(space, &move->to);
            if (to != WR_NO_STATE) {
                wr_linear_add_move(system, to, move->rate);
            }
        }
    }
    wr_linear_leak_everywhere(system, LEAK);
}

/* Scales `next` to a sum of 1, copies it to `current`, and returns how far that moved. */
static double adopt(double *current, double *next, uint32_t count)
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

/* Inverse iteration: with a slight leak, the time spent in each state is all but stationary from
 * any start, and feeding it back removes the rest. Fixing one state's probability instead would
 * overflow unless a likely state were known beforehand. */
static bool settle(wr_linear *system, double *probabilities, uint32_t count, wr_error *error)
{
    double *next = calloc(count, sizeof *next);
    if (next == NULL) {
        return wr_fail_memory(error);
    }
    next[0] = 1;
    bool is_settled = false;
    for (int round = 0; round < MOST_ROUNDS && !is_settled; round++) {
        wr_linear_time_spent(system, next);
        is_settled = adopt(probabilities, next, count) < SETTLED;
    }
    free(next);
    return is_settled || wr_fail(error, WR_FAILED, "the chain's rates are too far apart to solve");
}

static void add_flow(wr_steady *steady, const wr_move *move, double probability)
{
    const double flow_per_s = probability * move->rate;
    if (move->kind == WR_MOVE_BLOCK) {
        steady->blocked[move->subject] += flow_per_s;
    } else if (move->kind == WR_MOVE_EXPIRE) {
        steady->expired[move->subject] += flow_per_s;
    } else if (move->kind == WR_MOVE_ADMIT) {
        steady->admitted_at_once[move->subject] += flow_per_s;
    } else if (wr_move_preempts(move)) {
        steady->admitted_at_once[move->subject] += flow_per_s;
        steady->preemptions_per_s += flow_per_s;
    }
}

static void sum_up(wr_steady *steady, const wr_load *load)
{
    const wr_space *space = &steady->space;
    const double channels = space->chain.channels;
    double emergency_served_per_s = 0;
    for (uint32_t state = 0; state < space->count; state++) {
        const double probability = steady->probabilities[state];
        steady->utilisation += probability * space->states[state].busy / channels;
        wr_moves moves;
        wr_chain_moves(&space->chain, &space->states[state], &moves);
        for (const wr_move *move = moves.items; move < moves.items + moves.count; move++) {
            add_flow(steady, move, probability);
            emergency_served_per_s +=
                wr_move_serves(move, WR_CLASS_EMERGENCY) ? probability * move->rate : 0;
        }
    }
    emergency_served_per_s += steady->admitted_at_once[WR_CLASS_EMERGENCY];
    const double emergency_erlangs =
        emergency_served_per_s > 0
            ? emergency_served_per_s * load->classes[WR_CLASS_EMERGENCY].hold_s
            : 0;
    steady->public_occupancy = fmax(0, steady->utilisation - emergency_erlangs / channels);
    for (wr_class call_class = 0; call_class <= WR_CLASS_PUBLIC; call_class++) {
        const double rate_per_s = load->classes[call_class].rate_per_s;
        const double per_arrival = rate_per_s > 0 ? 1 / rate_per_s : (double)NAN;
        steady->blocked[call_class] *= per_arrival;
        steady->expired[call_class] *= per_arrival;
        steady->admitted_at_once[call_class] *= per_arrival;
    }
}

bool wr_steady_solve(wr_steady *steady, const wr_admission_config *config, const wr_load *load,
                     wr_error *error)
{
    *steady = (wr_steady){0};
    wr_chain chain;
    if (!wr_chain_describe(&chain, config, load, error) ||
        !wr_space_explore(&steady->space, &chain, error)) {
        return false;
    }
    steady->probabilities = calloc(steady->space.count, sizeof *steady->probabilities);
    if (steady->probabilities == NULL) {
        return wr_fail_memory(error);
    }
    wr_linear system = {0};
    build(&system, &steady->space);
    const bool solved = wr_linear_factorise(&system, error) &&
                        settle(&system, steady->probabilities, steady->space.count, error);
    wr_linear_free(&system);
    if (solved) {
        sum_up(steady, load);
    }
    return solved;
}

void wr_steady_free(wr_steady *steady)
{
    wr_space_free(&steady->space);
    free(steady->probabilities);
}
