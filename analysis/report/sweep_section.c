#include "analysis/report/sweep_section.h"

#include <math.h>
#include <string.h>

#include "analysis/report/sweep_coverage.h"
#include "analysis/report/sweep_data.h"
#include "analysis/stats/metrics.h"
#include "scenario/enum_names.h"
#include "util/text.h"

enum { MOST_PANELS = 12, MOST_CURVES = 24 };
#define NO_AXIS SIZE_MAX

/* What is plotted unless the user chooses. A * stands for each class. */
static const struct {
    const char *path;
    const char *label;
} MAIN_METRICS[] = {
    {"outcome.*.connected_share", "Callers who connected"},
    {"outcome.*.setup_ms.p50", "Setup time, median of all callers (ms)"},
    {"outcome.*.setup_ms.p95", "Setup time, 95th percentile (ms)"},
    {"ranging.*.first_half", "Answered in the first half"},
    {"ranging.*.entry_ms.mean", "Mean entry time (ms)"},
    {"ranging.*.entry_ms.p95", "Entry time, 95th percentile (ms)"},
    {"ranging.*.collided_share", "Codes that collided"},
    {"ranging.*.missed_share", "Codes sent alone, but missed"},
    {"admission.*.loss", "Calls never served"},
    {"admission.*.terminated", "Calls lost to preemption"},
    {"admission.*.wait_s", "Wait for service (s)"},
    {"admission.public_occupancy", "Public and handoff occupancy"},
};

typedef struct {
    wr_sweep_data data;
    wr_page *page;
    size_t x;
    size_t curves; /* the axis that gives them, or NO_AXIS: then the classes do */
    WR_ARRAY(uint32_t) panel_of_row;
    size_t panel_rows[MOST_PANELS]; /* the first of each */
    size_t panel_count;
    bool has_more_panels;
} view;

/* A figure of the summary, as the CSV has it. */
typedef struct {
    size_t column;            /* 0 if it is not there */
    size_t half_width_column; /* all that a sweep of the first release has */
    size_t low_column;
    size_t high_column;
    double scale;
} quantity;

static quantity quantity_of(const wr_sweep_data *data, const char *path)
{
    const wr_metric *metric = wr_metric_find(path);
    return (quantity){
        wr_sweep_data_column(data, "", path), wr_sweep_data_column(data, "ci95.", path),
        wr_sweep_data_column(data, "low95.", path), wr_sweep_data_column(data, "high95.", path),
        metric != NULL && metric->show == WR_SHOW_PERCENT ? 100 : 1};
}

static double cell_of(const wr_data_row *row, size_t column)
{
    return column > 0 ? row->cells[column] : (double)NAN;
}

static wr_plot_point point_of(const wr_data_row *row, quantity shown)
{
    const double value = row->cells[shown.column];
    const double half_width = cell_of(row, shown.half_width_column);
    const double low = shown.low_column > 0 ? row->cells[shown.low_column] : value - half_width;
    const double high = shown.high_column > 0 ? row->cells[shown.high_column] : value + half_width;
    return (wr_plot_point){0, shown.scale * value, 0, shown.scale * low, shown.scale * high};
}

static bool is_informative(const wr_sweep_data *data, quantity shown)
{
    bool has = false;
    for (size_t i = 0; shown.column > 0 && i < data->rows.count; i++) {
        has |= data->rows.items[i].cells[shown.column] > 0;
    }
    return has;
}

static double merit_as_x(const wr_data_axis *axis)
{
    return (double)axis->levels.count +
           (axis->is_numeric && axis->levels.count > 2 ? WR_MAX_POINTS : 0);
}

static bool choose_axes(view *self, const char *x_name, wr_error *error)
{
    const wr_data_axis *axes = self->data.axes;
    self->x = self->curves = NO_AXIS;
    for (size_t i = 0; i < self->data.axis_count; i++) {
        if (x_name != NULL
                ? strcmp(axes[i].name.text, x_name) == 0
                : self->x == NO_AXIS || merit_as_x(&axes[i]) > merit_as_x(&axes[self->x])) {
            self->x = i;
        }
    }
    for (size_t i = self->data.axis_count; i-- > 0;) {
        if (i != self->x && axes[i].levels.count > 1 && axes[i].levels.count <= MOST_CURVES) {
            self->curves = i;
        }
    }
    return self->x != NO_AXIS ||
           wr_fail(error, WR_BAD_INPUT, "--x-axis %s: expected an axis of the sweep, such as %s",
                   x_name, axes[0].name.text);
}

static bool share_a_panel(const view *self, size_t a, size_t b)
{
    bool do_share = true;
    for (size_t i = 0; i < self->data.axis_count; i++) {
        do_share &= i == self->x || i == self->curves ||
                    self->data.rows.items[a].levels[i] == self->data.rows.items[b].levels[i];
    }
    return do_share;
}

static bool find_panels(view *self, wr_error *error)
{
    for (size_t row = 0; row < self->data.rows.count; row++) {
        uint32_t panel = 0;
        while (panel < self->panel_count && !share_a_panel(self, self->panel_rows[panel], row)) {
            panel++;
        }
        if (panel == self->panel_count && panel < MOST_PANELS) {
            self->panel_rows[self->panel_count++] = row;
        }
        self->has_more_panels |= panel == MOST_PANELS;
        WR_PUSH(self->panel_of_row, panel);
    }
    return !self->panel_of_row.failed || wr_fail_memory(error);
}

static wr_label panel_title(const view *self, size_t panel)
{
    wr_label title = {""};
    for (size_t i = 0; i < self->data.axis_count; i++) {
        const wr_data_axis *axis = &self->data.axes[i];
        if (i != self->x && i != self->curves) {
            wr_text_append(
                title.text, sizeof title.text, "%s%s = %s", title.text[0] != '\0' ? ", " : "",
                axis->name.text,
                axis->levels.items[self->data.rows.items[self->panel_rows[panel]].levels[i]]
                    .label.text);
        }
    }
    return title;
}

/* Levels such as 16, 32, 64, 128 would crowd the left of an even scale. */
static bool wants_log_scale(const wr_data_axis *axis)
{
    double least = INFINITY;
    double most = 0;
    double log_sum = 0;
    for (size_t i = 0; i < axis->levels.count; i++) {
        least = fmin(least, axis->levels.items[i].number);
        most = fmax(most, axis->levels.items[i].number);
        log_sum += log(axis->levels.items[i].number);
    }
    return least > 0 && axis->levels.count > 2 && most >= 30 * least &&
           exp(log_sum / (double)axis->levels.count) < most / 4;
}

static wr_plot blank_plot(const view *self, size_t panel, const char *y_label, quantity shown)
{
    const wr_data_axis *axis = &self->data.axes[self->x];
    const bool has_unit = axis->is_numeric && axis->unit.text[0] != '\0';
    wr_plot plot = {
        .kind = axis->is_numeric ? WR_PLOT_CURVES : WR_PLOT_BARS,
        .title = panel_title(self, panel),
        .x_label = has_unit ? wr_label_of("%s (%s)", axis->name.text, axis->unit.text) : axis->name,
        .y_label = wr_label_of("%s%s", y_label, shown.scale > 1 ? " (%)" : ""),
        .has_log_x = axis->is_numeric && wants_log_scale(axis),
    };
    for (size_t i = 0; !axis->is_numeric && i < axis->levels.count; i++) {
        WR_PUSH(plot.categories, axis->levels.items[i].label);
    }
    /* Panels are compared by eye, so they share a scale. */
    for (size_t i = 0; self->panel_count > 1 && i < self->data.rows.count; i++) {
        const wr_plot_point point = point_of(&self->data.rows.items[i], shown);
        plot.y_max = fmax(plot.y_max, 1.05 * fmax(point.y, point.high));
    }
    return plot;
}

static int compare_x(const void *a, const void *b)
{
    const double first = ((const wr_plot_point *)a)->x;
    const double second = ((const wr_plot_point *)b)->x;
    return (first > second) - (first < second);
}

static void fill_series(const view *self, wr_series *series, size_t panel, size_t curve,
                        quantity shown)
{
    const wr_data_axis *axis = &self->data.axes[self->x];
    for (size_t i = 0; i < self->data.rows.count; i++) {
        const wr_data_row *row = &self->data.rows.items[i];
        if (self->panel_of_row.items[i] == panel &&
            (self->curves == NO_AXIS || row->levels[self->curves] == curve)) {
            const uint32_t level = row->levels[self->x];
            wr_plot_point point = point_of(row, shown);
            point.x = axis->is_numeric ? axis->levels.items[level].number : level;
            wr_series_add_point(series, point);
        }
    }
    if (series->points.count > 1) {
        qsort(series->points.items, series->points.count, sizeof(wr_plot_point), compare_x);
    }
}

static bool add_plot(const view *self, wr_plot *plot, const char *path, quantity shown,
                     const wr_label *remark, wr_error *error)
{
    const bool has_intervals = shown.half_width_column > 0 || shown.low_column > 0;
    const wr_label caption =
        wr_label_of("%s%s%s%s.%s", path, self->curves != NO_AXIS ? " by " : "",
                    self->curves != NO_AXIS ? self->data.axes[self->curves].name.text : "",
                    has_intervals ? ", with 95% intervals where they are known" : "", remark->text);
    return wr_page_add_plot(self->page, plot, wr_label_of("%s %s", path, plot->title.text).text,
                            caption.text, error);
}

static bool add_path(const view *self, const char *path, const char *label, wr_error *error)
{
    const quantity shown = quantity_of(&self->data, path);
    const wr_data_axis *axis = self->curves != NO_AXIS ? &self->data.axes[self->curves] : NULL;
    const wr_label remark = wr_sweep_coverage(&self->data, path);
    bool was_added = true;
    for (size_t panel = 0; was_added && panel < self->panel_count; panel++) {
        wr_plot plot = blank_plot(self, panel, label, shown);
        for (uint32_t curve = 0; curve < (axis != NULL ? axis->levels.count : 1); curve++) {
            const wr_label name =
                axis == NULL ? (wr_label){""}
                : axis->is_numeric
                    ? wr_label_of("%s = %s", axis->name.text, axis->levels.items[curve].label.text)
                    : axis->levels.items[curve].label;
            fill_series(self, wr_plot_add_series(&plot, name.text, curve), panel, curve, shown);
        }
        was_added = add_plot(self, &plot, path, shown, &remark, error);
    }
    return was_added;
}

static wr_label path_for(const char *pattern, const char *class_name)
{
    const int head = (int)strcspn(pattern, "*");
    return pattern[head] == '*'
               ? wr_label_of("%.*s%s%s", head, pattern, class_name, pattern + head + 1)
               : wr_label_of("%s", pattern);
}

static bool add_classes_together(const view *self, const char *pattern, const char *label,
                                 wr_error *error)
{
    const quantity first = quantity_of(&self->data, path_for(pattern, wr_class_names[0]).text);
    wr_plot plot = blank_plot(self, 0, label, first);
    wr_label remark = {""};
    for (int i = 0; i < WR_CLASS_COUNT; i++) {
        const wr_label path = path_for(pattern, wr_class_names[i]);
        const quantity shown = quantity_of(&self->data, path.text);
        if (is_informative(&self->data, shown)) {
            wr_text_append(remark.text, sizeof remark.text, "%s",
                           wr_sweep_coverage(&self->data, path.text).text);
            fill_series(self,
                        wr_plot_add_series(&plot, wr_class_names[i], wr_class_style((wr_class)i)),
                        0, 0, shown);
        }
    }
    return add_plot(self, &plot, path_for(pattern, "CLASS").text, first, &remark, error);
}

static bool add_main_metric(const view *self, const char *pattern, const char *label,
                            wr_error *error)
{
    const bool is_by_class = strchr(pattern, '*') != NULL;
    if (is_by_class && self->curves == NO_AXIS && self->panel_count == 1) {
        return add_classes_together(self, pattern, label, error);
    }
    bool was_added = true;
    for (int i = 0; was_added && i < (is_by_class ? WR_CLASS_COUNT : 1); i++) {
        const wr_label path = path_for(pattern, wr_class_names[i]);
        was_added =
            !is_informative(&self->data, quantity_of(&self->data, path.text)) ||
            add_path(self, path.text,
                     is_by_class ? wr_label_of("%s, %s", label, wr_class_names[i]).text : label,
                     error);
    }
    return was_added;
}

static wr_label label_for(const char *path)
{
    for (size_t m = 0; m < WR_COUNT_OF(MAIN_METRICS); m++) {
        for (int i = 0; i < WR_CLASS_COUNT; i++) {
            if (strcmp(path_for(MAIN_METRICS[m].path, wr_class_names[i]).text, path) == 0) {
                return strchr(MAIN_METRICS[m].path, '*') != NULL
                           ? wr_label_of("%s, %s", MAIN_METRICS[m].label, wr_class_names[i])
                           : wr_label_of("%s", MAIN_METRICS[m].label);
            }
        }
    }
    return wr_label_of("%s", path);
}

static bool add_plots(const view *self, const wr_sweep_choice *choice, wr_error *error)
{
    bool was_added = true;
    for (size_t i = 0; was_added && i < choice->metric_count; i++) {
        const char *path = choice->metrics[i];
        const size_t figures = self->page->figures.count;
        was_added = (quantity_of(&self->data, path).column == 0 ||
                     add_path(self, path, label_for(path).text, error)) &&
                    (self->page->figures.count > figures ||
                     wr_fail(error, WR_BAD_INPUT,
                             "--metric %s: expected a column that has values, such as "
                             "ranging.public.entry_ms.mean",
                             path));
    }
    for (size_t i = 0; was_added && choice->metric_count == 0 && i < WR_COUNT_OF(MAIN_METRICS);
         i++) {
        was_added = add_main_metric(self, MAIN_METRICS[i].path, MAIN_METRICS[i].label, error);
    }
    return was_added;
}

static void describe(const view *self, size_t points, const size_t warned[WR_WARNING_KINDS])
{
    FILE *out = self->page->html.out;
    fprintf(out, "<p>A sweep of %zu points", points);
    if (self->data.rows.count < points) {
        fprintf(out, ", <b>of which %zu are here</b>", self->data.rows.count);
    }
    if (self->has_more_panels) {
        fprintf(out, ". <b>Only the first %d combinations of the further axes are plotted</b>",
                MOST_PANELS);
    }
    fputs(".</p>\n<ul>\n", out);
    for (const wr_data_axis *axis = self->data.axes; axis < self->data.axes + self->data.axis_count;
         axis++) {
        fputs("<li><b>", out);
        wr_markup_text(out, axis->name.text);
        fputs(":</b> ", out);
        for (size_t i = 0; i < axis->levels.count; i++) {
            fputs(i > 0 ? ", " : "", out);
            wr_markup_text(out, axis->levels.items[i].label.text);
        }
        fputs("</li>\n", out);
    }
    fputs("</ul>\n", out);
    for (wr_warning_kind kind = 0; (int)kind < WR_WARNING_KINDS; kind++) {
        if (warned[kind] > 0) {
            fprintf(out, "<p><b>Warning:</b> at %zu of the points, ", warned[kind]);
            wr_markup_text(out, wr_warning_meaning(kind));
            fputs(".</p>\n", out);
        }
    }
}

bool wr_sweep_section_write(const wr_sweep_table *table, const wr_sweep_choice *choice,
                            wr_page *page, wr_error *error)
{
    view self = {.page = page};
    size_t warned[WR_WARNING_KINDS];
    bool was_written = wr_sweep_data_parse(&self.data, table, error) &&
                       wr_sweep_table_count_warnings(table, warned, error) &&
                       choose_axes(&self, choice->x_axis, error) && find_panels(&self, error);
    if (was_written) {
        describe(&self, table->points, warned);
        was_written = add_plots(&self, choice, error);
        wr_page_add_scenario(page, "Scenario of the first point", self.data.scenario_text);
    }
    free(self.panel_of_row.items);
    wr_sweep_data_free(&self.data);
    return was_written;
}
