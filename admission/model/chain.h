/* One Markov chain for every policy that has one: its parameters, its states and its moves. */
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

    /* The queue that the emergency queue draws lots with. If it is not handoff, handoff
     * is first. */
    wr_class rival;
    double emergency_odds;
} wr_chain;

typedef struct {
    uint32_t busy;
    uint32_t emergency; /* among the busy channels */
    uint32_t waiting[WR_CLASS_COUNT];
} wr_chain_state;

typedef enum {
    WR_MOVE_ADMIT,
    WR_MOVE_QUEUE,
    WR_MOVE_BLOCK,
    WR_MOVE_PREEMPT_AND_DROP,
    WR_MOVE_PREEMPT_AND_QUEUE,
    WR_MOVE_PREEMPT_AND_RESUME, /* at once, in a guard channel */
    WR_MOVE_EXPIRE,
    WR_MOVE_END_EMERGENCY,
    WR_MOVE_END_OTHER,
} wr_move_kind;

enum { WR_NOBODY = WR_CLASS_COUNT };

typedef struct {
    wr_move_kind kind;
    uint32_t subject; /* the class that arrives, the queue that loses a call, or WR_NOBODY */
    double rate;
    wr_chain_state to;
} wr_move;

/* Three arrivals, three expiries, and two kinds of end that either of two queues may follow. */
enum { WR_MOST_MOVES = 10 };

typedef struct {
    uint32_t count;
    wr_move items[WR_MOST_MOVES];
} wr_moves;

/* False, with the reason, when no chain describes the case. */
bool wr_chain_describe(wr_chain *chain, const wr_admission_config *config, const wr_load *load,
                       wr_error *error);

/* Every move from the state whose rate is above 0. */
void wr_chain_moves(const wr_chain *chain, const wr_chain_state *from, wr_moves *moves);

static inline bool wr_move_preempts(const wr_move *move)
{
    return move->kind >= WR_MOVE_PREEMPT_AND_DROP && move->kind <= WR_MOVE_PREEMPT_AND_RESUME;
}

static inline bool wr_move_serves(const wr_move *move, wr_class queue)
{
    return move->kind >= WR_MOVE_END_EMERGENCY && move->subject == queue;
}

#endif
