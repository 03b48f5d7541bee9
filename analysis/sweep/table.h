/* A sweep's CSV. Rows are kept as the text that was written, so merging changes no digit. */
#ifndef WR_ANALYSIS_SWEEP_TABLE_H
#define WR_ANALYSIS_SWEEP_TABLE_H

#include <stdio.h>

#include "analysis/stats/render.h"
#include "util/line_reader.h"

/* A row is: its level on each axis, a summary from "format" on, and then these. */
#define WR_SWEEP_LAST_COLUMNS "sweep,point,points,scenario"
enum { WR_SWEEP_ID_BYTES = 17 };

/* A zeroed one is empty. Free it even after a failure. */
typedef struct {
    char *header;
    char id[WR_SWEEP_ID_BYTES]; /* of all that the results depend on; empty while there is no row */
    size_t points;
    char **rows; /* by point, without line ends; NULL where one is missing */
    size_t row_count;
    wr_group_names groups; /* that the header has columns for; only in a table that was planned */
} wr_sweep_table;

void wr_sweep_table_free(wr_sweep_table *table);

/* Makes room for the rows. */
bool wr_sweep_table_size(wr_sweep_table *table, size_t points, wr_error *error);

bool wr_is_sweep_header(const char *line);

/* Into an empty table. A last row that was cut short is left out. */
bool wr_sweep_table_read(wr_sweep_table *table, const char *path, wr_error *error);

/* The same for a file whose first line has been read. It closes `lines`. */
bool wr_sweep_table_adopt(wr_sweep_table *table, const char *path, wr_line_reader *lines,
                          const wr_text_line *first, wr_error *error);

bool wr_sweep_tables_match(const wr_sweep_table *a, const wr_sweep_table *b);

/* Moves the rows of `more` in. Fails for another sweep's, or for two results of one point. */
bool wr_sweep_table_absorb(wr_sweep_table *table, wr_sweep_table *more, wr_error *error);

/* Reads a file, and absorbs it. */
bool wr_sweep_table_add_file(wr_sweep_table *table, const char *path, wr_error *error);

void wr_sweep_table_write(FILE *out, const wr_sweep_table *table);

/* How many of its rows carry each kind of warning. */
bool wr_sweep_table_count_warnings(const wr_sweep_table *table, size_t counts[WR_WARNING_KINDS],
                                   wr_error *error);

#endif
