/* Applies a priority controller's decisions, and knows which strategy holds in which frame. A
 * change reaches stations only through the UL-MAP and the UCD, so codes that are already on their
 * way are read by the strategy under which they were sent. */
#ifndef WR_BS_PRIORITY_CONTROL_H
#define WR_BS_PRIORITY_CONTROL_H

#include "bs/controller.h"
#include "bs/strategy.h"

typedef struct {
    const wr_bs_config *config;
    wr_events *events;
    const wr_controller_ops *ops;
    wr_controller *controller; /* NULL if the settings never change */
    wr_strategy current;
    wr_strategy previous;
    int64_t since_frame; /* the first uplink of the current one */
    int64_t frame;
} wr_priority_control;

bool wr_priority_control_open(wr_priority_control *control, const wr_bs_config *config,
                              wr_events *events, wr_error *error);
void wr_priority_control_close(wr_priority_control *control);

static inline bool wr_priority_control_is_dynamic(const wr_priority_control *control)
{
    return control->controller != NULL;
}

/* The strategy that was advertised for an uplink that has not been handed to the base
 * station yet. */
static inline const wr_strategy *wr_priority_control_strategy(const wr_priority_control *control,
                                                              int64_t frame)
{
    return frame >= control->since_frame ? &control->current : &control->previous;
}

/* Decides what to advertise from `load.frame` on. It fills in `load.is_current` itself. This
 * and the next are for a dynamic control only. */
void wr_priority_control_decide(wr_priority_control *control, wr_frame_load load);

/* When to decide again even if nothing is heard, or WR_NEVER. */
int64_t wr_priority_control_next_frame(const wr_priority_control *control);

#endif
