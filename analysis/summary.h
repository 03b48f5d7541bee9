/* Trials pooled into figures with 95% intervals. */
#ifndef WR_ANALYSIS_SUMMARY_H
#define WR_ANALYSIS_SUMMARY_H

#include "analysis/accumulator.h"
#include "analysis/metrics.h"

enum { WR_SUMMARY_FORMAT = 1 };

/* NAN for what cannot be known. */
typedef struct {
    double trials;
    double simulated_s;
    bool was_interrupted;
    bool shows_networks; /* the policy cares which network a call is of */
    double values[WR_MAX_FIGURES];
    double ci95[WR_MAX_FIGURES]; /* half-widths */
} wr_summary;

/* Of a ratio's numerator n and denominator d, over independent units: trials, or batches. */
typedef struct {
    double nn;
    double nd;
    double dd;
    double units; /* in which d was not 0 */
} wr_moments;

/* A zeroed one is empty. */
typedef struct {
    uint32_t seen; /* WR_SAW_ bits */
    bool shows_networks;
    uint64_t trials;
    double simulated_s;
    bool was_interrupted;
    wr_tally tally;
    wr_histogram entry_frames[WR_CLASS_COUNT];
    wr_moments over_trials[WR_MAX_FIGURES];
    wr_moments over_batches[WR_MAX_FIGURES]; /* used while there is one trial */
} wr_totals;

void wr_totals_free(wr_totals *totals);

/* Notes what a run of this scenario can show. `ends` has WR_SAW_STATIONS, WR_SAW_BASE_STATION or
 * both. */
void wr_totals_expect(wr_totals *totals, const wr_scenario *scenario, uint32_t ends);

/* Empties the result's histograms. Trials must come in order, for the sums to be repeatable. */
bool wr_totals_add(wr_totals *totals, wr_trial_result *result, wr_error *error);

void wr_summarise(const wr_totals *totals, wr_summary *summary);

/* The same from bare sums, with no quantiles or intervals. */
void wr_summarise_tally(const wr_tally *tally, uint32_t seen, wr_summary *summary);

/* NAN for a path that does not exist, too. */
double wr_summary_value(const wr_summary *summary, const char *path);
double wr_summary_ci95(const wr_summary *summary, const char *path);

#endif
