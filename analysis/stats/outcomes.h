/* What became of the callers of many trials, by class and by the name of their group. */
#ifndef WR_ANALYSIS_STATS_OUTCOMES_H
#define WR_ANALYSIS_STATS_OUTCOMES_H

#include "analysis/stats/cohort.h"
#include "scenario/scenario.h"

typedef struct {
    wr_name name; /* empty for the callers of a class whose group is not known */
    wr_class caller_class;
    bool makes_call;  /* else its callers have connected once they have entered */
    wr_cohort cohort; /* its times are in ms */
} wr_caller_group;

/* A zeroed one is empty. */
typedef struct {
    wr_cohort classes[WR_CLASS_COUNT];
    WR_ARRAY(wr_caller_group) groups;
    bool lacks_groups[WR_CLASS_COUNT]; /* some callers of the class were of no known group */
} wr_outcomes;

void wr_outcomes_free(wr_outcomes *outcomes);

/* Adds the groups of trial number `trial`. Those that were sliced for intervals are pooled, and
 * others are overlaid: see cohort.h. False if memory ran out. */
bool wr_outcomes_add(wr_outcomes *outcomes, const wr_caller_group *groups, size_t count,
                     uint64_t trial);

#endif
