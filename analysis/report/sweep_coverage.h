/* Whom a plotted time covers, in words for its caption. */
#ifndef WR_ANALYSIS_REPORT_SWEEP_COVERAGE_H
#define WR_ANALYSIS_REPORT_SWEEP_COVERAGE_H

#include "analysis/report/sweep_data.h"

/* For a time over survivors, a sentence with the share that survived, from the lowest point to the
 * highest. For a setup time, why points are missing. Otherwise it is empty. */
wr_label wr_sweep_coverage(const wr_sweep_data *data, const char *path);

#endif
