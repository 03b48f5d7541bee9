/* The cells of a trace, in the ways that people and spreadsheets write times. */
#ifndef WR_SCENARIO_TRACE_CELLS_H
#define WR_SCENARIO_TRACE_CELLS_H

#include <stddef.h>

#include "scenario/trace/timestamp.h"
#include "util/error.h"

typedef enum { WR_CELL_BAD, WR_CELL_NUMBER, WR_CELL_SPAN, WR_CELL_TIMESTAMP } wr_cell_kind;

typedef struct {
    wr_cell_kind kind;
    double value_s;     /* of a number or a span */
    wr_timestamp stamp; /* a number such as 20240501 has a date here too */
} wr_csv_cell;

/* How one mark has been used in the numbers of a file. */
typedef struct {
    size_t first_line; /* 0 if it has not */
    bool is_decimal;   /* somewhere it cannot have parted thousands */
} wr_mark_use;

typedef struct {
    char delimiter;
    wr_mark_use point;
    wr_mark_use comma;
} wr_csv_cell_style;

/* A bare number is in `unit_s`. One too large for a time from the start is taken as seconds or
 * milliseconds since 1970. */
wr_csv_cell wr_cell_parse(const char *text, double unit_s);

/* Notes the decimal mark of a cell that is used. */
void wr_cell_style_note(wr_csv_cell_style *style, const char *cell, size_t line);

/* After the last cell: fails, and gives a line, if a mark may have parted thousands. */
bool wr_cell_style_is_clear(const wr_csv_cell_style *style, size_t *line, wr_error *error);

#endif
