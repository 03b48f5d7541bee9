/* The part of a report that shows a log, or the logs of one link. */
#ifndef WR_ANALYSIS_REPORT_LOG_SECTION_H
#define WR_ANALYSIS_REPORT_LOG_SECTION_H

#include "analysis/report/page.h"
#include "analysis/stats/replay.h"

enum { WR_MOST_MARKS = 60, WR_MOST_DECISIONS = 5000 };

/* What is gathered while the logs are read. */
typedef struct {
    wr_observer observer;
    wr_replay replay; /* for the caller to feed */
    wr_collision_map map;
    int64_t end_frame; /* of the longest trial */
    bool is_past_first_trial;
    size_t mark_count; /* which may pass the number kept */
    int64_t mark_frames[WR_MOST_MARKS];
    WR_ARRAY(wr_event) decisions;
} wr_log_section;

wr_log_section *wr_log_section_create(wr_error *error);
void wr_log_section_destroy(wr_log_section *self);

bool wr_log_section_write(const wr_log_section *self, wr_page *page, wr_error *error);

/* For its parts: the words for a caption of a mean over trials, the plots over time, and the base
 * station's decisions. */
wr_label wr_log_section_averaging(const wr_log_section *self);
bool wr_log_section_add_timelines(const wr_log_section *self, wr_page *page, wr_error *error);
bool wr_log_section_add_decisions(const wr_log_section *self, wr_page *page, wr_error *error);

#endif
