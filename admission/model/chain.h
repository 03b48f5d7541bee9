/* The continuous-time Markov chain of every policy that has one: its parameters, its states and
 * its transitions. */
#ifndef WR_ADMISSION_MODEL_CHAIN_H
#define WR_ADMISSION_MODEL_CHAIN_H

#include "wirange/admission_model.h"

typedef struct {
    uint32_t channels;
    uint32_t guard_channels;
    uint32_t threshold; /* 0 when nothing is preempted */
    uint32_t queue_lengths[WR_CLASS_COUNT];
    double arrivals_per_s[WR_CLASS_COUNT];
    double expiries_per_s[WR_CLASS_COUNT]; /* of one waiting call */
    double emergency_ends_per_s;           /* of one served call */
    double other_ends_per_s;

    /* Else emergency calls count among the others, which saves a dimension. */
    bool tells_emergency_apart;

    /* A freed channel goes at random to this queue or to the emergency queue. If this is not the
     * handoff queue, that one is served first. */
    wr_class competing_queue;
    double emergency_probability;
} wr_chain;

typedef struct {
    uint32_t busy;
    uint32_t emergency; /* among the busy channels */
    uint32_t waiting[WR_CLASS_COUNT];
} wr_chain_state;

typedef enum {
    WR_TRANSITION_ADMIT,
    WR_TRANSITION_QUEUE,
    WR_TRANSITION_BLOCK,
    WR_TRANSITION_PREEMPT_AND_DROP,
    WR_TRANSITION_PREEMPT_AND_QUEUE,
    WR_TRANSITION_PREEMPT_AND_RESUME, /* at once, in a guard channel */
    WR_TRANSITION_EXPIRE,
    WR_TRANSITION_END_EMERGENCY,
    WR_TRANSITION_END_OTHER,
} wr_chain_transition_kind;

enum { WR_NOBODY = WR_CLASS_COUNT };

typedef struct {
    wr_chain_transition_kind kind;
    uint32_t subject; /* the class that arrives, the queue that loses a call, or WR_NOBODY */
    double rate;
    wr_chain_state to;
} wr_chain_transition;

/* Three arrivals, three expiries, and two kinds of end that either of two queues may
 * follow. */
enum { WR_MOST_TRANSITIONS = 10 };

typedef struct {
    uint32_t count;
    wr_chain_transition items[WR_MOST_TRANSITIONS];
} wr_chain_transition_list;

/* False, with the reason, when no chain describes the case. */
bool wr_chain_describe(wr_chain *chain, const wr_admission_config *config, const wr_load *load,
                       wr_error *error);

/* Every transition from the state whose rate is above 0. */
void wr_chain_transitions(const wr_chain *chain, const wr_chain_state *from,
                          wr_chain_transition_list *transitions);

static inline bool wr_chain_transition_preempts(const wr_chain_transition *transition)
{
    return transition->kind == WR_TRANSITION_PREEMPT_AND_DROP ||
           transition->kind == WR_TRANSITION_PREEMPT_AND_QUEUE ||
           transition->kind == WR_TRANSITION_PREEMPT_AND_RESUME;
}

static inline bool wr_chain_transition_serves(const wr_chain_transition *transition, wr_class queue)
{
    return (transition->kind == WR_TRANSITION_END_EMERGENCY ||
            transition->kind == WR_TRANSITION_END_OTHER) &&
           transition->subject == queue;
}

#endif
