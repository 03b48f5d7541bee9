/* Arrivals from a CSV file: a time, and optionally a call length, on each row. */
#ifndef WR_SCENARIO_TRACE_TRACE_H
#define WR_SCENARIO_TRACE_TRACE_H

#include "scenario/trace/layout.h"
#include "util/array.h"
#include "wirange/error.h"

typedef struct {
    double time_s;
    double length_s; /* NAN where the row gives none */
} wr_traced_call;

typedef struct {
    WR_ARRAY(wr_traced_call) calls; /* in order of time */
    double mean_length_s;           /* 0 unless every row gives a length */
    size_t line_without_length;     /* the first, or 0 */
} wr_trace;

/* Free the trace even after a failure. */
bool wr_trace_read(wr_trace *trace, const char *path, const wr_trace_layout *layout,
                   wr_error *error);
void wr_trace_free(wr_trace *trace);

#endif
