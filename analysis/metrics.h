/* The one table of figures. It gives the summary's JSON paths, its CSV columns and its rows. */
#ifndef WR_ANALYSIS_METRICS_H
#define WR_ANALYSIS_METRICS_H

#include "analysis/tally.h"

/* What must have been observed for a figure to be known. */
enum {
    WR_SAW_STATIONS = 1,
    WR_SAW_BASE_STATION = 2,
    WR_SAW_CALLS = 4,
    WR_SAW_STEADY_STATE = 8,        /* shares and means of calls, if not their counts */
    WR_SAW_BASE_STATION_ALONE = 16, /* so that senders can only be estimated */
};

typedef enum {
    WR_SHOW_COUNT,
    WR_SHOW_ESTIMATE, /* a count that need not be whole */
    WR_SHOW_PERCENT,
    WR_SHOW_NUMBER,
} wr_show;

typedef struct {
    const char *name;
    const char *label; /* for people */
    wr_show show;
    uint32_t needs;
    wr_sum numerator;
    wr_sum denominator;
    double quantile; /* if not 0, the figure is this quantile of the entry time */
    bool is_minor;   /* the table leaves it out while it is 0 or unknown everywhere */
} wr_metric;

/* Some metrics, for each of some rows of a tally. Paths are PREFIX.ROW.NAME, or PREFIX.NAME for
 * the cell as a whole. */
typedef struct {
    const char *prefix;
    const char *title;
    uint32_t first_row;
    uint32_t rows;
    const char *const *row_names;
    const wr_metric *metrics;
    size_t metric_count;
} wr_metric_block;

enum { WR_METRIC_BLOCKS = 8, WR_MAX_FIGURES = 256 };

const wr_metric_block *wr_metric_block_at(size_t index);

/* One metric for one row. Figures are numbered block by block, then row by row. */
typedef struct {
    const wr_metric_block *block;
    const wr_metric *metric;
    uint32_t row; /* of the tally */
} wr_figure;

typedef struct {
    char text[96];
} wr_figure_path;

size_t wr_figure_count(void);
wr_figure wr_figure_at(size_t index);
wr_figure_path wr_figure_path_of(wr_figure figure);

/* wr_figure_count() if there is none. */
size_t wr_figure_find(const char *path);

#endif
