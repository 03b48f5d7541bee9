/* Tagged-customer analysis of a call that may be preempted, as an absorbing Markov chain.
 *
 * The tagged call's state is the chain's, with its position in the handoff queue or 0 while it
 * is served. Factorising all of that at once fills in badly. With the transitions back into
 * service left out it falls into small blocks, so those transitions are applied by iteration,
 * one preemption a round. */
#include "admission/model/call_outcomes.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "admission/model/linear_system.h"
#include "util/error.h"

/* States rarer than this are left out, and a round that adds this little is the last. */
static const double NEGLIGIBLE = 1e-14;
static const double TOLERANCE = 1e-10;
enum { MOST_POSITIONS = 4 * WR_MOST_STATES, MOST_ROUNDS = 10000 };

typedef struct {
    uint32_t from;
    uint32_t to;
    double rate;
} resumption;

typedef struct {
    const wr_stationary *stationary;
    uint32_t *first_rows; /* by state of the chain: its row for position 0, or WR_NO_STATE */
    size_t rows;
    wr_linear_system system;
    WR_ARRAY(resumption) resumptions;

    /* By row, in one allocation. */
    double *terminations_per_s;
    double *preemptions_per_s;
    double *termination_chances; /* the chance of being terminated in the end */
    double *times_s;
    double *round;
    double *next_round;
} tagged_chain;

static uint32_t row_of(const tagged_chain *self, const wr_chain_state *state, uint32_t position)
{
    const uint32_t found = wr_state_space_find(&self->stationary->space, state);
    const uint32_t first = found == WR_NO_STATE ? WR_NO_STATE : self->first_rows[found];
    return first == WR_NO_STATE ? WR_NO_STATE : first + position;
}

static void add_transition(tagged_chain *self, const wr_chain_state *to, uint32_t position,
                           double rate)
{
    const uint32_t row = row_of(self, to, position);
    if (row != WR_NO_STATE) {
        wr_linear_system_add_transition(&self->system, row, rate);
    }
}

static void add_termination(tagged_chain *self, uint32_t row, double rate)
{
    wr_linear_system_add_absorption(&self->system, rate);
    self->terminations_per_s[row] += rate;
}

static void add_transition_while_served(tagged_chain *self, uint32_t row, uint32_t others,
                                        const wr_chain_transition *transition)
{
    const bool may_be_it =
        transition->kind == WR_TRANSITION_END_OTHER || wr_chain_transition_preempts(transition);
    const double own_rate = may_be_it ? transition->rate / others : 0;
    add_transition(self, &transition->to, 0, transition->rate - own_rate);
    if (wr_chain_transition_preempts(transition)) {
        self->preemptions_per_s[row] += own_rate;
    }
    if (transition->kind == WR_TRANSITION_END_OTHER) {
        wr_linear_system_add_absorption(&self->system, own_rate);
    } else if (transition->kind == WR_TRANSITION_PREEMPT_AND_DROP) {
        add_termination(self, row, own_rate);
    } else if (transition->kind == WR_TRANSITION_PREEMPT_AND_QUEUE) {
        add_transition(self, &transition->to, transition->to.waiting[WR_CLASS_HANDOFF], own_rate);
    } else if (transition->kind == WR_TRANSITION_PREEMPT_AND_RESUME) {
        add_transition(self, &transition->to, 0, own_rate);
    }
}

static void add_transition_while_waiting(tagged_chain *self, uint32_t row, uint32_t position,
                                         const wr_chain_transition *transition)
{
    if (transition->kind == WR_TRANSITION_EXPIRE && transition->subject == WR_CLASS_HANDOFF) {
        const double each_per_s = self->stationary->space.chain.expiries_per_s[WR_CLASS_HANDOFF];
        const uint32_t behind = transition->to.waiting[WR_CLASS_HANDOFF] + 1 - position;
        add_termination(self, row, each_per_s);
        add_transition(self, &transition->to, position - 1, (position - 1) * each_per_s);
        add_transition(self, &transition->to, position, behind * each_per_s);
    } else if (!wr_chain_transition_serves(transition, WR_CLASS_HANDOFF)) {
        add_transition(self, &transition->to, position, transition->rate);
    } else if (position > 1) {
        add_transition(self, &transition->to, position - 1, transition->rate);
    } else {
        wr_linear_system_add_absorption(&self->system, transition->rate);
        const uint32_t to = row_of(self, &transition->to, 0);
        if (to != WR_NO_STATE) {
            WR_PUSH(self->resumptions, (resumption){row, to, transition->rate});
        }
    }
}

static void add_rows(tagged_chain *self, const wr_chain_state *state, uint32_t first_row)
{
    const wr_chain *chain = &self->stationary->space.chain;
    const uint32_t others = state->busy - state->emergency;
    wr_chain_transition_list transitions;
    wr_chain_transitions(chain, state, &transitions);
    for (uint32_t position = 0; position <= state->waiting[WR_CLASS_HANDOFF]; position++) {
        wr_linear_system_add_state(&self->system);
        /* Rows that cannot be entered, or that lead only to left-out states, must still absorb. */
        wr_linear_system_add_absorption(&self->system, NEGLIGIBLE * chain->other_ends_per_s);
        for (const wr_chain_transition *transition = transitions.items;
             transition < transitions.items + transitions.count; transition++) {
            if (position > 0) {
                add_transition_while_waiting(self, first_row + position, position, transition);
            } else if (others > 0) {
                add_transition_while_served(self, first_row, others, transition);
            }
        }
    }
}

static uint32_t rows_for(const wr_stationary *stationary, uint32_t state)
{
    const bool is_kept = stationary->probabilities[state] > NEGLIGIBLE;
    return is_kept ? stationary->space.states[state].waiting[WR_CLASS_HANDOFF] + 1 : 0;
}

static bool allocate(tagged_chain *self)
{
    double **const vectors[] = {&self->terminations_per_s,
                                &self->preemptions_per_s,
                                &self->termination_chances,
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
    self->first_rows = calloc(self->stationary->space.count + 1, sizeof *self->first_rows);
    return self->first_rows != NULL;
}

static bool build(tagged_chain *self, wr_error *error)
{
    const wr_state_space *space = &self->stationary->space;
    uint32_t next_row = 0;
    for (uint32_t state = 0; state < space->count; state++) {
        const uint32_t rows = rows_for(self->stationary, state);
        self->first_rows[state] = rows > 0 ? next_row : WR_NO_STATE;
        next_row += rows;
    }
    for (uint32_t state = 0; state < space->count; state++) {
        if (self->first_rows[state] != WR_NO_STATE) {
            add_rows(self, &space->states[state], self->first_rows[state]);
        }
    }
    return self->resumptions.failed ? wr_fail_memory(error)
                                    : wr_linear_system_factorise(&self->system, error);
}

typedef enum { FORWARD, BACKWARD } direction;

static void clear(const tagged_chain *self, double *vector)
{
    memset(vector, 0, self->rows * sizeof *vector);
}

/* Replaces `round` by what its resumptions bring to the next one. */
static void resume(tagged_chain *self, direction way)
{
    double *next = self->next_round;
    clear(self, next);
    for (size_t index = 0; index < self->resumptions.count; index++) {
        const resumption transition = self->resumptions.items[index];
        next[way == FORWARD ? transition.to : transition.from] +=
            transition.rate * self->round[way == FORWARD ? transition.from : transition.to];
    }
    self->next_round = self->round;
    self->round = next;
}

/* From inflows in `round` to times spent, or from rates of reward to expected rewards. */
static bool sum_rounds(tagged_chain *self, direction way, double *total, wr_error *error)
{
    clear(self, total);
    double sum = 0;
    for (int round = 0; round < MOST_ROUNDS; round++) {
        (way == FORWARD ? wr_linear_system_time_spent
                        : wr_linear_system_expected_reward)(&self->system, self->round);
        double added = 0;
        for (size_t row = 0; row < self->rows; row++) {
            total[row] += self->round[row];
            added += self->round[row];
        }
        sum += added;
        if (added <= TOLERANCE * sum) {
            return true;
        }
        resume(self, way);
    }
    return wr_fail(error, WR_BAD_INPUT, "calls are preempted too often to follow");
}

/* Adds to `round` the chance that an arrival enters each row, by a wait or else by service. */
static void add_entries(tagged_chain *self, wr_class call_class, bool by_waiting)
{
    const wr_state_space *space = &self->stationary->space;
    for (uint32_t state = 0; state < space->count; state++) {
        if (self->first_rows[state] == WR_NO_STATE) {
            continue;
        }
        const double weight =
            self->stationary->probabilities[state] / space->chain.arrivals_per_s[call_class];
        wr_chain_transition_list transitions;
        wr_chain_transitions(&space->chain, &space->states[state], &transitions);
        for (const wr_chain_transition *transition = transitions.items;
             transition < transitions.items + transitions.count; transition++) {
            const bool enters =
                transition->subject == call_class &&
                (by_waiting ? transition->kind == WR_TRANSITION_QUEUE
                            : transition->kind == WR_TRANSITION_ADMIT ||
                                  wr_chain_transition_serves(transition, WR_CLASS_PUBLIC));
            const uint32_t position = by_waiting ? transition->to.waiting[WR_CLASS_HANDOFF] : 0;
            const uint32_t row = enters ? row_of(self, &transition->to, position) : WR_NO_STATE;
            if (row != WR_NO_STATE) {
                self->round[row] += weight * transition->rate;
            }
        }
    }
}

/* Leaves in `round` where the class's calls are first served. The chain cannot tell a handoff call
 * from a victim at the head of their queue, so that wait is followed too. */
static void find_first_services(tagged_chain *self, wr_class call_class)
{
    clear(self, self->round);
    if (call_class == WR_CLASS_HANDOFF) {
        add_entries(self, call_class, true);
        wr_linear_system_time_spent(&self->system, self->round);
        resume(self, FORWARD);
    }
    add_entries(self, call_class, false);
}

static wr_call_outcome sum_up(const tagged_chain *self)
{
    const wr_state_space *space = &self->stationary->space;
    wr_call_outcome outcome = {0};
    for (size_t row = 0; row < self->rows; row++) {
        outcome.terminated += self->times_s[row] * self->terminations_per_s[row];
        outcome.preemptions += self->times_s[row] * self->preemptions_per_s[row];
    }
    for (uint32_t state = 0; state < space->count; state++) {
        const uint32_t served = self->first_rows[state];
        if (served != WR_NO_STATE) {
            outcome.success += self->times_s[served] * space->chain.other_ends_per_s;
            outcome.successful_service_s +=
                self->times_s[served] * (1 - self->termination_chances[served]);
            outcome.terminated_service_s +=
                self->times_s[served] * self->termination_chances[served];
        }
    }
    return outcome;
}

static bool solve_tagged_calls(tagged_chain *self, wr_call_outcome outcomes[WR_CLASS_COUNT],
                               wr_error *error)
{
    memcpy(self->round, self->terminations_per_s, self->rows * sizeof *self->round);
    if (!sum_rounds(self, BACKWARD, self->termination_chances, error)) {
        return false;
    }
    for (wr_class call_class = WR_CLASS_HANDOFF; call_class <= WR_CLASS_PUBLIC; call_class++) {
        if (self->stationary->space.chain.arrivals_per_s[call_class] > 0) {
            find_first_services(self, call_class);
            if (!sum_rounds(self, FORWARD, self->times_s, error)) {
                return false;
            }
            outcomes[call_class] = sum_up(self);
        }
    }
    return true;
}

bool wr_call_outcomes_solve(const wr_stationary *stationary,
                            wr_call_outcome outcomes[WR_CLASS_COUNT], wr_error *error)
{
    tagged_chain self = {.stationary = stationary};
    for (uint32_t state = 0; state < stationary->space.count; state++) {
        self.rows += rows_for(stationary, state);
    }
    if (self.rows > MOST_POSITIONS) {
        return wr_fail(error, WR_BAD_INPUT,
                       "following a preempted call takes %zu states, and the limit is %d: shorten "
                       "the handoff queue",
                       self.rows, MOST_POSITIONS);
    }
    const bool solved = allocate(&self)
                            ? build(&self, error) && solve_tagged_calls(&self, outcomes, error)
                            : wr_fail_memory(error);
    wr_linear_system_free(&self.system);
    free(self.resumptions.items);
    free(self.first_rows);
    free(self.terminations_per_s);
    return solved;
}
