/* The part of a report that shows a sweep. One axis runs along the bottom, the next gives the
 * curves, and each combination of the rest gets a plot of its own. */
#ifndef WR_ANALYSIS_REPORT_SWEEP_SECTION_H
#define WR_ANALYSIS_REPORT_SWEEP_SECTION_H

#include "analysis/report/page.h"
#include "analysis/sweep/table.h"

typedef struct {
    const char *x_axis;         /* or NULL: the numeric axis with most levels, else the longest */
    const char *const *metrics; /* paths of the summary; with none, the main ones that have data */
    size_t metric_count;
} wr_sweep_choice;

bool wr_sweep_section_write(const wr_sweep_table *table, const wr_sweep_choice *choice,
                            wr_page *page, wr_error *error);

#endif
