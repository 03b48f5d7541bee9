/* Figures that are true, but would mislead a reader who took them at face value. */
#ifndef WR_ANALYSIS_STATS_WARNINGS_H
#define WR_ANALYSIS_STATS_WARNINGS_H

#include "analysis/stats/totals.h"

typedef enum {
    WR_WARNING_CONTRADICTION,
    WR_WARNING_UNMATCHED_CALLS,
    WR_WARNING_NO_CIDS,
    WR_WARNING_FEW_ENTERED,
    WR_WARNING_UNFINISHED,
    WR_WARNING_CALLS_CUT_OFF,
    WR_WARNING_DRAINING,
    WR_WARNING_STAGGERED,
    WR_WARNING_LINK_FAULTS,
} wr_warning_kind;
enum { WR_WARNING_KINDS = WR_WARNING_LINK_FAULTS + 1, WR_WARNING_BYTES = 400 };

/* Its name in the JSON and the CSV, and what it means whatever the figures. */
const char *wr_warning_name(wr_warning_kind kind);
const char *wr_warning_meaning(wr_warning_kind kind);

/* By kind, with the run's own figures; empty where there is nothing to say. */
typedef struct {
    char texts[WR_WARNING_KINDS][WR_WARNING_BYTES];
} wr_warnings;

void wr_warnings_find(const wr_totals *totals, wr_warnings *warnings);

#endif
