/* Which strategy holds in which frame. Whoever chooses it, a change reaches stations only through
 * the UL-MAP and the UCD, and codes already on their way are read as they were meant. */
#ifndef WR_BS_CONTROL_H
#define WR_BS_CONTROL_H

#include "bs/governor.h"
#include "bs/strategy.h"
#include "bs/trigger.h"

typedef struct {
    const wr_bs_config *config;
    wr_events *events;
    wr_strategy current;
    wr_strategy previous;
    int64_t since_frame; /* the first uplink of the current one */
    int64_t frame;
    wr_trigger trigger;
    wr_governor governor;
} wr_controller;

/* What a base station with this configuration starts with. */
wr_priority wr_initial_priority(const wr_bs_config *config);

void wr_controller_open(wr_controller *controller, const wr_bs_config *config, wr_events *events);

/* The strategy that was advertised for an uplink that has not been handed to the base
 * station yet. */
static inline const wr_strategy *wr_controller_strategy(const wr_controller *controller,
                                                        int64_t frame)
{
    return frame >= controller->since_frame ? &controller->current : &controller->previous;
}

/* Decides what to advertise from `load.frame` on. It fills in `load.is_current` itself. */
void wr_controller_decide(wr_controller *controller, wr_frame_load load);

/* When to decide again even if nothing is heard, or WR_NEVER. */
int64_t wr_controller_next_frame(const wr_controller *controller);

#endif
