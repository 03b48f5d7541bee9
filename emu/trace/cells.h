/* The cells of a trace, in the ways that people and spreadsheets write times. */
#ifndef WR_EMU_TRACE_CELLS_H
#define WR_EMU_TRACE_CELLS_H

#include <stddef.h>

#include "util/error.h"

enum { WR_CELL_BYTES = 64, WR_DAY_S = 86400 };

typedef enum { WR_CELL_BAD, WR_CELL_NUMBER, WR_CELL_SPAN, WR_CELL_DATE } wr_cell_kind;

/* How one mark has been used in the numbers of a file. */
typedef struct {
    size_t first_line; /* 0 if it has not */
    bool is_decimal;   /* somewhere it cannot have parted thousands */
} wr_mark_use;

typedef struct {
    char delimiter;
    wr_mark_use point;
    wr_mark_use comma;
} wr_cell_style;

/* A bare number is in `unit_s`. A date counts from 1970. */
wr_cell_kind wr_cell_parse(wr_cell_style *style, const char *cell, size_t line, double unit_s,
                           double *value_s);

/* After the last cell: fails, and gives a line, if a mark may have parted thousands. */
bool wr_cell_style_is_clear(const wr_cell_style *style, size_t *line, wr_error *error);

#endif
