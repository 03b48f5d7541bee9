/* The interface of a priority controller, which chooses the priority settings from the load.
 *
 * To add one, define a wr_controller_ops in a new file in bs/control/, and give it a line in
 * controller_table.h. */
#ifndef WR_BS_CONTROLLER_H
#define WR_BS_CONTROLLER_H

#include "bs/config.h"
#include "bs/load.h"
#include "util/timer_wheel.h"

/* A controller's state starts with this, and the rest of it starts zeroed. */
typedef struct {
    const wr_bs_config *config;
} wr_controller;

typedef struct {
    size_t state_bytes;               /* 0 if it needs no more than a wr_controller */
    bool ignores_configured_priority; /* the scenario's zone, code_share, public_delay and order */
    bool uses_trigger;                /* wr_bs_config's `trigger` */

    /* The settings at the start. */
    wr_priority (*initial_priority)(const wr_bs_config *config);

    /* Changes `priority`, the present settings, to what the load calls for, and returns why. It is
     * called in each frame in which something is heard, or that next_frame() asks for. A change
     * that stations would see is dropped unless `load->is_current`. NULL if they never change. */
    wr_control_cause (*decide)(wr_controller *controller, const wr_frame_load *load,
                               wr_priority *priority);

    /* When to decide again even if nothing is heard, or WR_NEVER. The last decision was in `frame`.
     * NULL for never. */
    int64_t (*next_frame)(const wr_controller *controller, const wr_priority *priority,
                          int64_t frame);

    /* Refuses a configuration that it cannot work with, and sets `keys` to the keys of the
     * priority section that could be to blame, with spaces between them. NULL accepts any. */
    bool (*check)(const wr_bs_config *config, const char **keys, wr_error *error);
} wr_controller_ops;

#define WR_CONTROLLER(name, ops, file) extern const wr_controller_ops ops;
#include "bs/controller_table.h"
#undef WR_CONTROLLER

/* By wr_control, and ending in NULL. */
extern const char *const wr_controller_names[];

const wr_controller_ops *wr_controller_ops_of(wr_control control);

#endif
