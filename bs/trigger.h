/* control = threshold: the configured strategy is on while emergency stations are many. */
#ifndef WR_BS_TRIGGER_H
#define WR_BS_TRIGGER_H

#include "bs/config.h"
#include "bs/load.h"

/* A zeroed trigger is off. */
typedef struct {
    bool is_on;
    int64_t frame;
    double unranged_per_s;
    double ranged_per_s;
} wr_trigger;

/* What is advertised while it is off: a few emergency codes, so that arrivals can be counted. */
wr_priority wr_trigger_idle_priority(const wr_bs_config *config);

/* Changes `priority` to what the load calls for, and returns why. */
wr_control_cause wr_trigger_decide(wr_trigger *trigger, const wr_bs_config *config,
                                   const wr_frame_load *load, wr_priority *priority);

/* When to decide again even if nothing is heard, or WR_NEVER. */
int64_t wr_trigger_next_frame(const wr_trigger *trigger, const wr_bs_config *config);

#endif
