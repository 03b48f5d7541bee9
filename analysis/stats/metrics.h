/* The one table of figures. It gives the summary's JSON paths, its CSV columns and its rows. */
#ifndef WR_ANALYSIS_STATS_METRICS_H
#define WR_ANALYSIS_STATS_METRICS_H

#include <math.h>

#include "analysis/stats/interval.h"
#include "analysis/stats/tally.h"

/* What must have been observed for a figure to be known. */
enum {
    WR_SAW_STATIONS = 1,
    WR_SAW_BASE_STATION = 2,
    WR_SAW_CALLS = 4,
    WR_SAW_STEADY_STATE = 8,        /* shares and means of calls, if not their counts */
    WR_SAW_BASE_STATION_ALONE = 16, /* so that senders can only be estimated */
    WR_SAW_CALLERS = 32,
    WR_SAW_CONNECTIONS = 64, /* stations alone cannot tell whether a call was admitted */
};

typedef enum {
    WR_SHOW_COUNT,
    WR_SHOW_ESTIMATE, /* a count that need not be whole */
    WR_SHOW_PERCENT,
    WR_SHOW_NUMBER,
} wr_show;

/* Whom a time is taken over. If that is only some, their share is shown with it. */
typedef enum { WR_OVER_ALL, WR_OVER_ENTERED, WR_OVER_SERVED, WR_OVER_ENDED } wr_population;

typedef struct {
    const char *name;
    const char *label; /* for people */
    wr_show show;
    uint32_t needs;
    wr_sum numerator;
    wr_sum denominator;
    wr_ratio_kind ratio;
    wr_population population;
    double least;    /* of a rate or a mean */
    double quantile; /* if not 0, the figure is this quantile of the setup time or the entry time */
    const char *note;       /* explains the term under the table, or NULL */
    bool is_minor;          /* the table leaves it out while it is `least` or unknown everywhere */
    bool is_of_whole_trial; /* it means nothing in a stretch of one */
} wr_metric;

static inline bool wr_metric_is_known(const wr_metric *metric, uint32_t seen)
{
    return (metric->needs & seen) == metric->needs;
}

/* From one row's sums. NAN for a quantile, and for what cannot be known. */
static inline double wr_metric_value(const wr_metric *metric, const double *sums, uint32_t seen)
{
    const double denominator = metric->denominator == WR_SUM_NONE ? 1 : sums[metric->denominator];
    return wr_metric_is_known(metric, seen) && metric->quantile == 0 && denominator > 0
               ? sums[metric->numerator] / denominator
               : (double)NAN;
}

/* Whether the value lies in the metric's range, to within rounding. */
static inline bool wr_metric_admits(const wr_metric *metric, double value)
{
    return value >= -1e-6 && (metric->show != WR_SHOW_PERCENT || value <= 1 + 1e-6);
}

static inline bool wr_metric_has_bounds(const wr_metric *metric)
{
    return metric->denominator != WR_SUM_NONE || (metric->quantile > 0 && metric->quantile < 1);
}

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

enum { WR_METRIC_BLOCKS = 9, WR_MAX_FIGURES = 256 };

/* The first block's metrics are given for each group too, under WR_GROUPS_PREFIX.NAME. */
enum { WR_OUTCOME_BLOCK = 0, WR_OUTCOME_METRICS = 10 };
#define WR_GROUPS_PREFIX "groups"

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

/* Takes the paths of groups too. NULL if there is none. */
const wr_metric *wr_metric_find(const char *path);

#endif
