/* Calls behind the followed one cannot affect it. So its state is a state of the chain in which it
 * is the last of its queue, and nobody else joins that queue. */
#include "admission/model/waits.h"

#include <stdlib.h>

#include "admission/model/linear.h"
#include "util/error.h"

/* Adds the move to the followed call's state, and returns the rate at which it serves that call. */
static double add_move(wr_linear *system, const wr_space *space, wr_class queue, uint32_t position,
                       wr_move move)
{
    if (wr_move_serves(&move, queue) && position == 1) {
        wr_linear_add_leak(system, move.rate);
        return move.rate;
    }
    if (move.kind == WR_MOVE_EXPIRE && move.subject == queue) {
        wr_linear_add_leak(system, space->chain.expiries_per_s[queue]);
        move.rate = (position - 1) * space->chain.expiries_per_s[queue];
    }
    if (move.to.waiting[queue] > position) {
        move.to.waiting[queue] = position;
    }
    const uint32_t to = wr_space_find(space, &move.to);
    if (to != WR_NO_STATE) {
        wr_linear_add_move(system, to, move.rate);
    }
    return 0;
}

/* Also gives each state's rate of service for the call, and the chance that an arrival
 * enters it. */
static void build(wr_linear *system, const wr_steady *steady, wr_class queue, double *services,
                  double *entries)
{
    const wr_space *space = &steady->space;
    for (uint32_t state = 0; state < space->count; state++) {
        const uint32_t position = space->states[state].waiting[queue];
        wr_moves moves;
        wr_chain_moves(&space->chain, &space->states[state], &moves);
        wr_linear_add_state(system);
        if (position == 0) {
            wr_linear_add_leak(system, 1); /* never entered, but it keeps the chain's numbering */
        }
        for (const wr_move *move = moves.items; move < moves.items + moves.count; move++) {
            if (position > 0) {
                services[state] += add_move(system, space, queue, position, *move);
            }
            if (move->kind == WR_MOVE_QUEUE && move->subject == queue) {
                entries[wr_space_find(space, &move->to)] = steady->probabilities[state];
            }
        }
    }
}

bool wr_waits_solve(const wr_steady *steady, wr_class queue, wr_waits *waits, wr_error *error)
{
    const wr_chain *chain = &steady->space.chain;
    const size_t count = steady->space.count;
    *waits = (wr_waits){0};
    if (chain->queue_lengths[queue] == 0 || chain->arrivals_per_s[queue] == 0) {
        return true;
    }
    double *chances = calloc(2 * count, sizeof *chances);
    if (chances == NULL) {
        return wr_fail_memory(error);
    }
    double *times_s = chances + count;
    wr_linear system = {0};
    build(&system, steady, queue, chances, times_s);
    const bool solved = wr_linear_factorise(&system, error);
    if (solved) {
        wr_linear_time_spent(&system, times_s);
        for (size_t state = 0; state < count; state++) {
            waits->served += times_s[state] * chances[state];
            waits->expired += times_s[state] * chain->expiries_per_s[queue];
        }
        /* A second in a state counts as often as the call is served from there. */
        wr_linear_expected_reward(&system, chances);
        for (size_t state = 0; state < count; state++) {
            waits->waited_s += times_s[state] * chances[state];
        }
    }
    wr_linear_free(&system);
    free(chances);
    return solved;
}
