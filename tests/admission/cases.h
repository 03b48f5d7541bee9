/* The cells that the papers study. */
#ifndef WR_TESTS_ADMISSION_CASES_H
#define WR_TESTS_ADMISSION_CASES_H

#include "wirange/admission_model.h"

typedef struct {
    wr_admission_config config;
    wr_load load;
} cell_case;

static inline wr_load load_per_minute(double emergency, double handoff, double fresh)
{
    return (wr_load){{
        [WR_CLASS_EMERGENCY] = {.rate_per_s = emergency / 60, .hold_s = 100},
        [WR_CLASS_HANDOFF] = {.rate_per_s = handoff / 60, .hold_s = 100},
        [WR_CLASS_PUBLIC] = {.rate_per_s = fresh / 60, .hold_s = 100},
    }};
}

/* With channels, threshold and rates all `scale` times the paper's. */
static inline cell_case threshold_case(uint32_t scale, uint32_t queue_length)
{
    cell_case cell = {wr_admission_defaults(),
                      load_per_minute(15.0 * scale, 6.0 * scale, 60.0 * scale)};
    cell.config.policy = WR_POLICY_THRESHOLD;
    cell.config.channels = 50 * scale;
    cell.config.threshold = 13 * scale;
    cell.config.queues[WR_CLASS_HANDOFF] = (wr_queue_config){queue_length, 10};
    cell.config.queues[WR_CLASS_PUBLIC] = (wr_queue_config){queue_length, 25};
    return cell;
}

static inline cell_case deadline_case(void)
{
    cell_case cell = {wr_admission_defaults(), load_per_minute(12, 36, 24)};
    cell.config.policy = WR_POLICY_DEADLINE;
    cell.config.channels = 100;
    cell.config.balance = 0.1875;
    cell.config.queues[WR_CLASS_EMERGENCY] = (wr_queue_config){10, 10};
    cell.config.queues[WR_CLASS_HANDOFF] = (wr_queue_config){10, 10};
    return cell;
}

static inline cell_case probabilistic_case(double public_per_minute)
{
    cell_case cell = {wr_admission_defaults(), load_per_minute(48, 6, public_per_minute)};
    cell.config.policy = WR_POLICY_PROBABILISTIC;
    cell.config.channels = 50;
    cell.config.emergency_share = 0.25;
    cell.config.queues[WR_CLASS_EMERGENCY] = (wr_queue_config){5, 28};
    cell.config.queues[WR_CLASS_HANDOFF] = (wr_queue_config){5, 5};
    cell.config.queues[WR_CLASS_PUBLIC] = (wr_queue_config){5, 5};
    return cell;
}

#endif
