/* The admission sums. Each event says all that is needed, so no call is remembered. */
#ifndef WR_ANALYSIS_CALL_SUMS_H
#define WR_ANALYSIS_CALL_SUMS_H

#include "analysis/tally.h"

typedef struct {
    wr_slices *slices;
    double channels;
    int64_t time_us; /* up to which occupancy has been added */
    double busy[WR_CLASS_COUNT];
} wr_call_sums;

void wr_call_sums_begin(wr_call_sums *sums);
void wr_call_sums_add(wr_call_sums *sums, int64_t frame, const wr_call_event *call);

/* Adds the time, and the channels that were busy in it, up to `time_us`. */
void wr_call_sums_advance(wr_call_sums *sums, int64_t time_us);

#endif
