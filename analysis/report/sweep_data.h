/* A sweep's rows as numbers and levels. */
#ifndef WR_ANALYSIS_REPORT_SWEEP_DATA_H
#define WR_ANALYSIS_REPORT_SWEEP_DATA_H

#include "analysis/report/plot.h"
#include "analysis/sweep/grid.h"
#include "analysis/sweep/table.h"
#include "util/csv.h"

typedef struct {
    wr_label label;
    double number; /* in the axis's unit, if that is numeric */
} wr_axis_level;

typedef struct {
    wr_label name;
    wr_label unit;
    bool is_numeric;
    WR_ARRAY(wr_axis_level) levels;
} wr_data_axis;

typedef struct {
    uint32_t levels[WR_MAX_AXES];
    double *cells; /* by column; NAN for one that is empty, or text */
} wr_data_row;

/* A zeroed one is empty. Free it even after a failure. */
typedef struct {
    char *header_text;
    wr_csv_cells header;
    size_t axis_count;
    wr_data_axis axes[WR_MAX_AXES];
    WR_ARRAY(wr_data_row) rows;
    char *scenario_text; /* of the first row */
} wr_sweep_data;

bool wr_sweep_data_parse(wr_sweep_data *data, const wr_sweep_table *table, wr_error *error);
void wr_sweep_data_free(wr_sweep_data *data);

/* The column of that name, which follows `prefix`; 0 if there is none but an axis. */
size_t wr_sweep_data_column(const wr_sweep_data *data, const char *prefix, const char *name);

#endif
