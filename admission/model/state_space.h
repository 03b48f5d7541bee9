/* The states of a chain, numbered. Counts of busy channels that the chain all but never visits are
 * left out, which is what lets a large cell be solved. A transition to a missing state is not made.
 */
#ifndef WR_ADMISSION_MODEL_STATE_SPACE_H
#define WR_ADMISSION_MODEL_STATE_SPACE_H

#include "admission/model/chain.h"

enum { WR_MOST_STATES = 500000 };
#define WR_NO_STATE UINT32_MAX

typedef struct {
    uint32_t least;
    uint32_t most;
} wr_count_range;

typedef struct {
    wr_chain chain;
    wr_count_range busy;
    wr_count_range emergency;
    size_t *level_starts; /* by busy channels above the least: where they start in `numbers` */
    uint32_t *numbers;    /* of each conceivable state, plus one; 0 if it cannot be reached */
    wr_chain_state *states;
    uint32_t count;
} wr_state_space;

/* Free it whether or not this succeeds. */
bool wr_state_space_explore(wr_state_space *space, const wr_chain *chain, wr_error *error);
void wr_state_space_free(wr_state_space *space);

/* WR_NO_STATE when it was left out. */
uint32_t wr_state_space_find(const wr_state_space *space, const wr_chain_state *state);

#endif
