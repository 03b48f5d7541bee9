#include "analysis/stats/outcomes.h"

#include <stdlib.h>
#include <string.h>

void wr_outcomes_free(wr_outcomes *outcomes)
{
    for (int i = 0; i < WR_CLASS_COUNT; i++) {
        wr_cohort_free(&outcomes->classes[i]);
    }
    for (size_t i = 0; i < outcomes->groups.count; i++) {
        wr_cohort_free(&outcomes->groups.items[i].cohort);
    }
    free(outcomes->groups.items);
}

/* The search starts at `likely`, where the group is if every trial has the same scenario. */
static wr_caller_group *find_or_add(wr_outcomes *outcomes, const wr_caller_group *wanted,
                                    size_t likely)
{
    const size_t count = outcomes->groups.count;
    for (size_t i = 0; i < count; i++) {
        wr_caller_group *group = &outcomes->groups.items[(likely + i) % count];
        if (strcmp(group->name.text, wanted->name.text) == 0) {
            return group;
        }
    }
    const wr_caller_group added = {.name = wanted->name, .caller_class = wanted->caller_class};
    return WR_PUSH(outcomes->groups, added) ? &outcomes->groups.items[count] : NULL;
}

static bool add_cohort(wr_cohort *sum, const wr_cohort *more, uint64_t trial)
{
    return more->slicing.is_for_intervals ? wr_cohort_pool(sum, more, trial)
                                          : wr_cohort_overlay(sum, more);
}

bool wr_outcomes_add(wr_outcomes *outcomes, const wr_caller_group *groups, size_t count,
                     uint64_t trial)
{
    for (size_t i = 0; i < count; i++) {
        const wr_caller_group *more = &groups[i];
        if (!add_cohort(&outcomes->classes[more->caller_class], &more->cohort, trial)) {
            return false;
        }
        if (more->name.text[0] == '\0') {
            outcomes->lacks_groups[more->caller_class] |= more->cohort.slices.count > 0;
            continue;
        }
        wr_caller_group *group = find_or_add(outcomes, more, i);
        if (group == NULL || !add_cohort(&group->cohort, &more->cohort, trial)) {
            return false;
        }
    }
    return true;
}
