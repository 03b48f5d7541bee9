/* One row of a trace as a call. */
#ifndef WR_SCENARIO_TRACE_ROW_READER_H
#define WR_SCENARIO_TRACE_ROW_READER_H

#include "scenario/trace/cells.h"
#include "scenario/trace/dates.h"
#include "scenario/trace/trace.h"

typedef struct {
    const wr_trace_columns *columns;
    wr_settled_order dates;
    wr_trace_rows rows;
    wr_csv_cell_style style;
    size_t dated_rows;
    size_t undated_rows;
    size_t bare_rows; /* whose time has no unit, in the cell or in the header */
} wr_call_reader;

/* From the row that `rows` has reached. A dated time counts from 1970. */
bool wr_call_read(wr_call_reader *from, wr_traced_call *call, wr_error *error);

#endif
