/* What a group's keys imply about its callers: how many come, when, and how fast. */
#ifndef WR_SCENARIO_ARRIVALS_H
#define WR_SCENARIO_ARRIVALS_H

#include "scenario/scenario.h"

typedef struct {
    double callers;    /* that are expected within the trial, or at most; may be infinite */
    double peak_per_s; /* of the rate at which they come; 0 for a trace */
    double end_s;      /* none comes after this */
} wr_arrival_plan;

wr_arrival_plan wr_group_arrivals(const wr_group *group, double duration_s);

/* True for Poisson arrivals whose rate is the same from `from_s` to `to_s`. */
bool wr_group_is_steady(const wr_group *group, double from_s, double to_s);

#endif
