/* Splitting one row of a CSV file. */
#ifndef WR_UTIL_CSV_H
#define WR_UTIL_CSV_H

#include <stdbool.h>
#include <stddef.h>

#include "util/array.h"

enum { WR_CSV_MAX_CELLS = 512 };

typedef struct {
    size_t count; /* up to the last cell that is not empty */
    char *cells[WR_CSV_MAX_CELLS];
} wr_csv_row;

/* The tab, semicolon or comma that a row uses outside quotes, in that order; else 0. */
char wr_csv_delimiter(const char *line);

/* Cuts the row that starts at *text into trimmed, unquoted cells, in place, and moves *text past
 * it. Returns the number of lines that it took, or 0 for an unclosed quote or too many cells. */
size_t wr_csv_split(char **text, char delimiter, wr_csv_row *row);

/* The same for a row of any width, whose array keeps its memory. When that runs out it gives 0, and
 * sets `failed`. */
typedef WR_ARRAY(char *) wr_csv_cells;
size_t wr_csv_split_wide(char *text, char delimiter, wr_csv_cells *cells);

#endif
