/* control = adaptive: the base station picks its priority settings from the load that it observes.
 * docs/control.md gives the reasoning as a whole. */
#ifndef WR_BS_GOVERNOR_H
#define WR_BS_GOVERNOR_H

#include "bs/config.h"
#include "bs/load.h"

/* A mean that forgets. */
typedef struct {
    double sum;
    double weight;
} wr_recent;

/* A zeroed governor is calm. */
typedef struct {
    wr_recent offered[WR_SIDE_COUNT];     /* codes a frame, since the last change on the air */
    wr_recent served[WR_SIDE_COUNT];      /* answers a frame, when there are enough to send */
    wr_recent responders;                 /* emergency codes heard a frame */
    int64_t back_by_frame[WR_SIDE_COUNT]; /* the senders of the last codes that drowned */
    int64_t last_crowded_frame;
} wr_governor;

/* What is advertised until a crowd shows. */
wr_priority wr_governor_calm_priority(void);

/* Changes `priority` to what the load calls for, and returns why. */
wr_control_cause wr_governor_decide(wr_governor *governor, const wr_bs_config *config,
                                    const wr_frame_load *load, wr_priority *priority);

/* False while it has to see every frame. */
bool wr_governor_is_calm(const wr_priority *priority);

#endif
