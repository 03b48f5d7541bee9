#include "analysis/report/sweep_coverage.h"

#include <math.h>
#include <string.h>

#include "analysis/stats/metrics.h"

/* Each share is worked out from the counts, which sweeps of every release have. */
typedef struct {
    const char *whole;
    const char *part;
    const char *added_share; /* of `offered`, which is added to `part`; or NULL */
    const char *words;
} survivor_columns;

static const survivor_columns SURVIVORS[] = {
    [WR_OVER_ENTERED] = {"stations", "entered", NULL, "stations that entered"},
    [WR_OVER_SERVED] = {"offered", "served", NULL, "calls that were served"},
    [WR_OVER_ENDED] = {"served", "completed", "terminated", "calls that ended within the run"},
};

static double cell_of(const wr_sweep_data *data, size_t row, const char *prefix, const char *name)
{
    const size_t column = name != NULL ? wr_sweep_data_column(data, prefix, name) : 0;
    return column > 0 ? data->rows.items[row].cells[column] : 0;
}

static wr_label describe_survivors(const wr_sweep_data *data, wr_figure figure)
{
    const survivor_columns *columns = &SURVIVORS[figure.metric->population];
    const char *class_name = figure.block->row_names[figure.row - figure.block->first_row];
    const wr_label prefix = wr_label_of("%s.%s.", figure.block->prefix, class_name);
    double least = INFINITY;
    double most = 0;
    for (size_t i = 0; i < data->rows.count; i++) {
        const double added = cell_of(data, i, prefix.text, columns->added_share) *
                             cell_of(data, i, prefix.text, "offered");
        const double share = (cell_of(data, i, prefix.text, columns->part) + added) /
                             cell_of(data, i, prefix.text, columns->whole);
        least = fmin(least, share);
        most = fmax(most, share);
    }
    const wr_label from = wr_label_of("%.3g%%", 100 * least);
    const wr_label to = wr_label_of("%.3g%%", 100 * most);
    const bool is_range = strcmp(from.text, to.text) != 0;
    return wr_label_of(" It covers only the %s %s: %s%s%s.", class_name, columns->words, from.text,
                       is_range ? " to " : "", is_range ? to.text : "");
}

wr_label wr_sweep_coverage(const wr_sweep_data *data, const char *path)
{
    const wr_metric *metric = wr_metric_find(path);
    if (metric != NULL && metric->population != WR_OVER_ALL) {
        return describe_survivors(data, wr_figure_at(wr_figure_find(path)));
    }
    const size_t column = wr_sweep_data_column(data, "", path);
    bool has_gaps = false;
    for (size_t i = 0; metric != NULL && metric->quantile > 0 && i < data->rows.count; i++) {
        has_gaps |= isnan(data->rows.items[i].cells[column]);
    }
    return has_gaps ? wr_label_of(" %s is missing where too few callers connected.", path)
                    : (wr_label){""};
}
