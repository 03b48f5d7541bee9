/* The part of a report that shows a log, or the logs of one link. */
#ifndef WR_ANALYSIS_REPORT_LOG_SECTION_H
#define WR_ANALYSIS_REPORT_LOG_SECTION_H

#include "analysis/replay.h"
#include "analysis/report/page.h"

enum { WR_MOST_MARKS = 60 };

/* What is gathered while the logs are read. */
typedef struct {
    wr_observer observer;
    wr_replay replay; /* for the caller to feed */
    wr_collision_map map;
    int64_t end_frame; /* of the longest trial */
    bool is_marked[WR_EVENT_KIND_COUNT];
    bool is_past_first_trial;
    size_t mark_count; /* which may pass the number kept */
    int64_t mark_frames[WR_MOST_MARKS];
} wr_log_section;

wr_log_section *wr_log_section_create(wr_error *error);
void wr_log_section_destroy(wr_log_section *section);

bool wr_log_section_write(const wr_log_section *section, wr_page *page, wr_error *error);

#endif
