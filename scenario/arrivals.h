/* What a group's keys imply about its callers: how many come, when, and how often they redial. */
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

static inline bool wr_group_redials(const wr_group *group)
{
    return group->redial.share > 0 && group->redial.limit > 0;
}

bool wr_scenario_has_redials(const wr_scenario *scenario);

/* A bound on the mean number of redials of a caller who always fails. It may be infinite. */
double wr_group_most_redials(const wr_group *group, double duration_s);

#endif
