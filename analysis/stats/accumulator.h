/* Turns one trial's events into sums. Events from a live run and from its log take this one path,
 * so the two cannot disagree. */
#ifndef WR_ANALYSIS_STATS_ACCUMULATOR_H
#define WR_ANALYSIS_STATS_ACCUMULATOR_H

#include "analysis/stats/collision_map.h"
#include "analysis/stats/outcomes.h"
#include "radio/radio.h"

typedef struct {
    wr_slices slices;
    wr_cohort entries[WR_CLASS_COUNT]; /* the stations that entered, with their times in frames */
    const wr_caller_group *groups;
    size_t group_count;
    uint64_t unmatched_calls;
    uint64_t link_faults[WR_FAULT_COUNT];
    const char *contradiction; /* an invariant that the events broke, or NULL */
    double simulated_s;
    bool was_interrupted;
} wr_trial_result;

/* Batches for an interval, where one trial with steady traffic is long enough; else one slice. */
wr_slicing wr_slicing_for_intervals(const wr_scenario *scenario);

typedef struct wr_accumulator wr_accumulator;

wr_accumulator *wr_accumulator_create(const wr_scenario *scenario, wr_slicing slicing,
                                      wr_error *error);
void wr_accumulator_destroy(wr_accumulator *self);

/* From now on, collisions go into this map too. */
void wr_accumulator_map_to(wr_accumulator *self, wr_collision_map *map);

/* WR_EVENT_TRIAL_END may only be the last of them. */
bool wr_accumulator_add(wr_accumulator *self, const wr_event *events, size_t count,
                        wr_error *error);

/* After WR_EVENT_TRIAL_END. The next event starts a new trial. */
wr_trial_result *wr_accumulator_result(wr_accumulator *self);

#endif
