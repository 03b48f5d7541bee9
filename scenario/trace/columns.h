/* Which columns of a trace hold what, going by the scenario, the header and the cells. */
#ifndef WR_SCENARIO_TRACE_COLUMNS_H
#define WR_SCENARIO_TRACE_COLUMNS_H

#include "scenario/trace/survey.h"

typedef struct {
    bool exists;
    bool is_chosen; /* by the scenario */
    bool has_unit;
    size_t index;
    double unit_s;
} wr_column;

typedef struct {
    const wr_trace_layout *layout;
    wr_trace_header header;
    wr_trace_survey survey;
    wr_column roles[WR_COLUMN_ROLES];
    wr_column end_date; /* the day of an end that is only a clock */
    size_t most_cells;  /* in a row */
} wr_trace_columns;

/* Fills in the roles from the first three members. Fails where they are in doubt. */
bool wr_columns_assign(wr_trace_columns *columns, wr_error *error);

/* The column of that index, with the unit that its name gives. */
wr_column wr_column_at(const wr_trace_columns *columns, size_t index);
bool wr_column_has_role(const wr_trace_columns *columns, size_t index);

/* Appends the labels of the columns that pass the test to a message, and returns their number. */
typedef bool wr_column_test(const wr_trace_columns *columns, size_t index);
size_t wr_columns_list(const wr_trace_columns *columns, wr_column_test *test, wr_error *error);

#endif
