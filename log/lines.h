/* One trial's events as lines of the log, in order of frame. */
#ifndef WR_LOG_LINES_H
#define WR_LOG_LINES_H

#include "log/schema.h"

/* Zeroed but for the first two fields, it is empty. */
typedef struct {
    uint32_t trial;
    int64_t lag_frames; /* how far one source can be behind another */
    int64_t newest_frame;
    wr_events held[WR_EVENT_SOURCES];
    WR_ARRAY(char) text; /* for the caller to write out, and to empty */
} wr_log_lines;

/* Holds back the last `lag_frames`, until the trial's end is among the events. */
bool wr_log_lines_add(wr_log_lines *lines, const wr_events *events, wr_error *error);

/* The trial has come this far, even if no event says so. The next addition writes accordingly. */
void wr_log_lines_reach(wr_log_lines *lines, int64_t frame);

void wr_log_lines_free(wr_log_lines *lines);

#endif
