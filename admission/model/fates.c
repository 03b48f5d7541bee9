/* The followed call's state is the chain's, with its position in the handoff queue or 0 while it is
 * served. Factorising all of that at once fills in badly. With the moves back into service left
 * out it falls into small blocks, so those moves are applied by iteration, one preemption
 * a round. */
#include "admission/model/fates.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "admission/model/linear.h"
#include "util/error.h"

/* States rarer than this are left out, and a round that adds this little is the last. */
static const double NEGLIGIBLE = 1e-14;
static const double SETTLED = 1e-10;
enum { MOST_POSITIONS = 4 * WR_MOST_STATES, MOST_ROUNDS = 10000 };

typedef struct {
    uint32_t from;
    uint32_t to;
    double rate;
} resumption;

typedef struct {
    const wr_steady *steady;
    uint32_t *first_rows; /* by state of the chain: its row for position 0, or WR_NO_STATE */
    size_t rows;
    wr_linear system;
    WR_ARRAY(resumption) resumptions;

    /* By row, in one allocation. */
    double *terminations_per_s;
    double *preemptions_per_s;
    double *doom; /* the chance of being terminated in the end */
    double *times_s;
    double *round;
    double *next_round;
} follower;

static uint32_t row_of(const follower *self, const wr_chain_state *state, uint32_t position)
{
    const uint32_t found = wr_space_find(&self->steady->space, state);
    const uint32_t first = found == WR_NO_STATE ? WR_NO_STATE : self->first_rows[found];
    return first == WR_NO_STATE ? WR_NO_STATE : first + position;
}

static void add_move(follower *self, const wr_chain_state *to, uint32_t position, double rate)
{
    const uint32_t row = row_of(self, to, position);
    if (row != WR_NO_STATE) {
        wr_linear_add_move(&self->system, row, rate);
    }
}

static void add_termination(follower *self, uint32_t row, double rate)
{
    wr_linear_add_leak(&self->system, rate);
    self->terminations_per_s[row] += rate;
}

static void add_move_while_served(follower *self, uint32_t row, uint32_t others,
                                  const wr_move *move)
{
    const bool may_be_it = move->kind == WR_MOVE_END_OTHER || wr_move_preempts(move);
    const double own_rate = may_be_it ? move->rate / others : 0;
    add_move(self, &move->to, 0, move->rate - own_rate);
    if (wr_move_preempts(move)) {
        self->preemptions_per_s[row] += own_rate;
    }
    if (move->kind == WR_MOVE_END_OTHER) {
        wr_linear_add_leak(&self->system, own_rate);
    } else if (move->kind == WR_MOVE_PREEMPT_AND_DROP) {
        add_termination(self, row, own_rate);
    } else if (move->kind == WR_MOVE_PREEMPT_AND_QUEUE) {
        add_move(self, &move->to, move->to.waiting[WR_CLASS_HANDOFF], own_rate);
    } else if (move->kind == WR_MOVE_PREEMPT_AND_RESUME) {
        add_move(self, &move->to, 0, own_rate);
    }
}

static void add_move_while_waiting(follower *self, uint32_t row, uint32_t position,
                                   const wr_move *move)
{
    if (move->kind == WR_MOVE_EXPIRE && move->subject == WR_CLASS_HANDOFF) {
        const double each_per_s = self->steady->space.chain.expiries_per_s[WR_CLASS_HANDOFF];
        const uint32_t behind = move->to.waiting[WR_CLASS_HANDOFF] + 1 - position;
        add_termination(self, row, each_per_s);
        add_move(self, &move->to, position - 1, (position - 1) * each_per_s);
        add_move(self, &move->to, position, behind * each_per_s);
    } else if (!wr_move_serves(move, WR_CLASS_HANDOFF)) {
        add_move(self, &move->to, position, move->rate);
    } else if (position > 1) {
        add_move(self, &move->to, position - 1, move->rate);
    } else {
        wr_linear_add_leak(&self->system, move->rate);
        const uint32_t to = row_of(self, &move->to, 0);
        if (to != WR_NO_STATE) {
            WR_PUSH(self->resumptions, (resumption){row, to, move->rate});
        }
    }
}

static void add_rows(follower *self, const wr_chain_state *state, uint32_t first_row)
{
    const wr_chain *chain = &self->steady->space.chain;
    const uint32_t others = state->busy - state->emergency;
    wr_moves moves;
    wr_chain_moves(chain, state, &moves);
    for (uint32_t position = 0; position <= state->waiting[WR_CLASS_HANDOFF]; position++) {
        wr_linear_add_state(&self->system);
        /* Rows that cannot be entered, or that lead only to left-out states, must still leak. */
        wr_linear_add_leak(&self->system, NEGLIGIBLE * chain->other_ends_per_s);
        for (const wr_move *move = moves.items; move < moves.items + moves.count; move++) {
            if (position > 0) {
                add_move_while_waiting(self, first_row + position, position, move);
            } else if (others > 0) {
                add_move_while_served(self, first_row, others, move);
            }
        }
    }
}

static uint32_t rows_for(const wr_steady *steady, uint32_t state)
{
    const bool is_kept = steady->probabilities[state] > NEGLIGIBLE;
    return is_kept ? steady->space.states[state].waiting[WR_CLASS_HANDOFF] + 1 : 0;
}

static bool allocate(follower *self)
{
    double **const vectors[] = {&self->terminations_per_s,
                                &self->preemptions_per_s,
                                &self->doom,
                                &self->times_s,
                                &self->round,
                                &self->next_round};
    double *memory = calloc(WR_COUNT_OF(vectors) * self->rows + 1, sizeof *memory);
    if (memory == NULL) {
        return false;
    }
    for (size_t index = 0; index < WR_COUNT_OF(vectors); index++) {
        *vectors[index] = memory + index * self->rows;
    }
    self->first_rows = calloc(self->steady->space.count + 1, sizeof *self->first_rows);
    return self->first_rows != NULL;
}

static bool build(follower *self, wr_error *error)
{
    const wr_space *space = &self->steady->space;
    uint32_t next_row = 0;
    for (uint32_t state = 0; state < space->count; state++) {
        const uint32_t rows = rows_for(self->steady, state);
        self->first_rows[state] = rows > 0 ? next_row : WR_NO_STATE;
        next_row += rows;
    }
    for (uint32_t state = 0; state < space->count; state++) {
        if (self->first_rows[state] != WR_NO_STATE) {
            add_rows(self, &space->states[state], self->first_rows[state]);
        }
    }
    return self->resumptions.failed ? wr_fail_memory(error)
                                    : wr_linear_factorise(&self->system, error);
}

typedef enum { FORWARD, BACKWARD } direction;

static void clear(const follower *self, double *vector)
{
    memset(vector, 0, self->rows * sizeof *vector);
}

/* Replaces `round` by what its resumptions bring to the next one. */
static void resume(follower *self, direction way)
{
    double *next = self->next_round;
    clear(self, next);
    for (size_t index = 0; index < self->resumptions.count; index++) {
        const resumption move = self->resumptions.items[index];
        next[way == FORWARD ? move.to : move.from] +=
            move.rate * self->round[way == FORWARD ? move.from : move.to];
    }
    self->next_round = self->round;
    self->round = next;
}

/* From inflows in `round` to times spent, or from rates of reward to expected rewards. */
static bool sum_rounds(follower *self, direction way, double *total, wr_error *error)
{
    clear(self, total);
    double sum = 0;
    for (int round = 0; round < MOST_ROUNDS; round++) {
        (way == FORWARD ? wr_linear_time_spent : wr_linear_expected_reward)(&self->system,
                                                                            self->round);
        double added = 0;
        for (size_t row = 0; row < self->rows; row++) {
            total[row] += self->round[row];
            added += self->round[row];
        }
        sum += added;
        if (added <= SETTLED * sum) {
            return true;
        }
        resume(self, way);
    }
    return wr_fail(error, WR_BAD_INPUT, "calls are preempted too often to follow");
}

/* Adds to `round` the chance that an arrival enters each row, by a wait or else by service. */
static void add_entries(follower *self, wr_class call_class, bool by_waiting)
{
    const wr_space *space = &self->steady->space;
    for (uint32_t state = 0; state < space->count; state++) {
        if (self->first_rows[state] == WR_NO_STATE) {
            continue;
        }
        const double weight =
            self->steady->probabilities[state] / space->chain.arrivals_per_s[call_class];
        wr_moves moves;
        wr_chain_moves(&space->chain, &space->states[state], &moves);
        for (const wr_move *move = moves.items; move < moves.items + moves.count; move++) {
            const bool enters =
                move->subject == call_class &&
                (by_waiting ? move->kind == WR_MOVE_QUEUE
                            : move->kind == WR_MOVE_ADMIT || wr_move_serves(move, WR_CLASS_PUBLIC));
            const uint32_t position = by_waiting ? move->to.waiting[WR_CLASS_HANDOFF] : 0;
            const uint32_t row = enters ? row_of(self, &move->to, position) : WR_NO_STATE;
            if (row != WR_NO_STATE) {
                self->round[row] += weight * move->rate;
            }
        }
    }
}

/* Leaves in `round` where the class's calls are first served. The chain cannot tell a handoff call
 * from a victim at the head of their queue, so that wait is followed too. */
static void find_first_services(follower *self, wr_class call_class)
{
    clear(self, self->round);
    if (call_class == WR_CLASS_HANDOFF) {
        add_entries(self, call_class, true);
        wr_linear_time_spent(&self->system, self->round);
        resume(self, FORWARD);
    }
    add_entries(self, call_class, false);
}

static wr_fate sum_up(const follower *self)
{
    const wr_space *space = &self->steady->space;
    wr_fate fate = {0};
    for (size_t row = 0; row < self->rows; row++) {
        fate.terminated += self->times_s[row] * self->terminations_per_s[row];
        fate.preemptions += self->times_s[row] * self->preemptions_per_s[row];
    }
    for (uint32_t state = 0; state < space->count; state++) {
        const uint32_t served = self->first_rows[state];
        if (served != WR_NO_STATE) {
            fate.success += self->times_s[served] * space->chain.other_ends_per_s;
            fate.successful_service_s += self->times_s[served] * (1 - self->doom[served]);
            fate.terminated_service_s += self->times_s[served] * self->doom[served];
        }
    }
    return fate;
}

static bool follow(follower *self, wr_fate fates[WR_CLASS_COUNT], wr_error *error)
{
    memcpy(self->round, self->terminations_per_s, self->rows * sizeof *self->round);
    if (!sum_rounds(self, BACKWARD, self->doom, error)) {
        return false;
    }
    for (wr_class call_class = WR_CLASS_HANDOFF; call_class <= WR_CLASS_PUBLIC; call_class++) {
        if (self->steady->space.chain.arrivals_per_s[call_class] > 0) {
            find_first_services(self, call_class);
            if (!sum_rounds(self, FORWARD, self->times_s, error)) {
                return false;
            }
            fates[call_class] = sum_up(self);
        }
    }
    return true;
}

bool wr_fates_solve(const wr_steady *steady, wr_fate fates[WR_CLASS_COUNT], wr_error *error)
{
    follower self = {.steady = steady};
    for (uint32_t state = 0; state < steady->space.count; state++) {
        self.rows += rows_for(steady, state);
    }
    if (self.rows > MOST_POSITIONS) {
        return wr_fail(error, WR_BAD_INPUT,
                       "following a preempted call takes %zu states, and the limit is %d: shorten "
                       "the handoff queue",
                       self.rows, MOST_POSITIONS);
    }
    const bool solved = allocate(&self) ? build(&self, error) && follow(&self, fates, error)
                                        : wr_fail_memory(error);
    wr_linear_free(&self.system);
    free(self.resumptions.items);
    free(self.first_rows);
    free(self.terminations_per_s);
    return solved;
}
