/* The callers who are waiting to redial, which queueing theory calls the orbit. A redial is a new
 * arrival, with the number, the first arrival time and the call of the attempt that failed. */
#ifndef WR_EMU_REDIALS_H
#define WR_EMU_REDIALS_H

#include "scenario/scenario.h"
#include "util/heap.h"

/* To start, zero it and set `rng`. */
typedef struct {
    wr_rng rng;
    WR_ARRAY(wr_arrival) waiting; /* by id */
    WR_ARRAY(uint32_t) vacant;
    wr_heap due; /* those ids, by when each redials */
} wr_redials;

void wr_redials_free(wr_redials *redials);

/* Whether the caller will try again if this attempt fails. It is drawn as the attempt begins, so
 * that a failure is known to be final as soon as either end reports it. */
bool wr_redials_allow(const wr_redials *redials, const wr_redial_settings *settings,
                      const wr_arrival *attempt);

/* For an attempt that may redial, and failed at `now_s`. False if memory ran out. */
bool wr_redials_add(wr_redials *redials, const wr_redial_settings *settings,
                    const wr_arrival *failed, double now_s);

/* The one that is first in `due`. It has no station number yet. */
wr_arrival wr_redials_take(wr_redials *redials);

#endif
