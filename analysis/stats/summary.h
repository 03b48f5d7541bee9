/* The figures of a run, with their 95% intervals and their warnings. */
#ifndef WR_ANALYSIS_STATS_SUMMARY_H
#define WR_ANALYSIS_STATS_SUMMARY_H

#include "analysis/stats/totals.h"
#include "analysis/stats/warnings.h"

enum { WR_SUMMARY_FORMAT = 1 };

/* NAN for what cannot be known. */
typedef struct {
    double value;
    double half_width;
    wr_bounds bounds;
} wr_estimate;

typedef struct {
    wr_name name;
    wr_class caller_class;
    wr_estimate figures[WR_OUTCOME_METRICS]; /* by the metrics of WR_OUTCOME_BLOCK */
} wr_group_summary;

/* A zeroed one may be freed. */
typedef struct {
    double trials;
    double simulated_s;
    bool was_interrupted;
    bool shows_networks; /* the policy cares which network a call is of */
    wr_estimate figures[WR_MAX_FIGURES];
    wr_group_summary *groups;
    size_t group_count;
    wr_warnings warnings;
} wr_summary;

void wr_summary_free(wr_summary *summary);

/* Free the summary even after a failure. */
bool wr_summarise(const wr_totals *totals, wr_summary *summary, wr_error *error);

/* From bare sums, with no outcomes, quantiles, intervals or warnings. It needs no freeing. */
void wr_summarise_tally(const wr_tally *tally, uint32_t seen, wr_summary *summary);

/* One slice of a timeline, with the outcomes of the callers who arrived in it. */
bool wr_summarise_slice(const wr_slices *timeline, const wr_outcomes *outcomes, size_t index,
                        uint32_t seen, wr_summary *summary, wr_error *error);

/* NAN for a path that does not exist, too. */
double wr_summary_value(const wr_summary *summary, const char *path);
double wr_summary_ci95(const wr_summary *summary, const char *path);

#endif
