/* Walking through the rows of a trace, past comments and empty lines. */
#ifndef WR_SCENARIO_TRACE_ROWS_H
#define WR_SCENARIO_TRACE_ROWS_H

#include "util/csv.h"
#include "util/error.h"

typedef struct {
    char *rest; /* is cut up as it is read */
    char delimiter;
    size_t next_line;
    size_t line; /* where `row` starts */
    wr_csv_row row;
} wr_trace_rows;

/* Leaves a row of no cells at the end of the text. */
bool wr_trace_rows_next(wr_trace_rows *rows, wr_error *error);

/* Empty past the end of the row. */
const char *wr_trace_cell(const wr_csv_row *row, size_t index);

bool wr_trace_is_comment(const char *line);
char *wr_trace_after_line(char *line);

#endif
