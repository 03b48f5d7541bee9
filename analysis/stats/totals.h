/* Trials pooled: all that a summary is computed from. */
#ifndef WR_ANALYSIS_STATS_TOTALS_H
#define WR_ANALYSIS_STATS_TOTALS_H

#include "analysis/stats/accumulator.h"
#include "analysis/stats/metrics.h"

/* A zeroed one is empty. */
typedef struct {
    uint32_t seen; /* WR_SAW_ bits */
    bool shows_networks;
    bool arrivals_go_on; /* some group arrives at a rate until the end */
    uint32_t channels;
    uint32_t max_stations;
    bool max_stations_is_auto;

    uint64_t trials;
    double simulated_s;
    bool was_interrupted;
    uint64_t unmatched_calls;
    uint64_t link_faults[WR_FAULT_COUNT];
    char contradiction[160]; /* the first invariant that the events broke, or empty */
    wr_tally tally;
    wr_outcomes outcomes;
    wr_cohort entries[WR_CLASS_COUNT];
    wr_moments over_trials[WR_MAX_FIGURES];
    wr_moments over_batches[WR_MAX_FIGURES]; /* used while there is one trial */
} wr_totals;

void wr_totals_free(wr_totals *totals);

/* Notes what a run of this scenario can show. `ends` has WR_SAW_STATIONS, WR_SAW_BASE_STATION or
 * both. */
void wr_totals_expect(wr_totals *totals, const wr_scenario *scenario, uint32_t ends);

/* Trials must come in order, for the sums to be repeatable. Events that contradict each other are
 * no failure here, since a stored log must open; they are noted in `contradiction`. */
bool wr_totals_add(wr_totals *totals, wr_trial_result *result, wr_error *error);

/* For a run: its own events must never contradict each other. */
bool wr_totals_check(const wr_totals *totals, wr_error *error);

#endif
