#include "analysis/report/log_section.h"

#include <math.h>
#include <stdlib.h>

#include "analysis/stats/render.h"
#include "scenario/enum_names.h"

enum { MOST_SLICES = 4096, MOST_MAP_CELLS = 100 };

/* Pacing is too frequent to mark, and has a plot of its own. */
static bool is_marked(const wr_event *event)
{
    return event->kind == WR_EVENT_TUNED ||
           (event->kind == WR_EVENT_CONTROL && event->control.cause != WR_CAUSE_PACING);
}

static void observe_event(wr_observer *observer, const wr_event *event)
{
    wr_log_section *self = (wr_log_section *)observer;
    if (event->kind == WR_EVENT_TRIAL_END) {
        self->end_frame = event->frame > self->end_frame ? event->frame : self->end_frame;
        self->is_past_first_trial = true;
    }
    if (self->is_past_first_trial) {
        return;
    }
    if (is_marked(event) && self->mark_count++ < WR_MOST_MARKS) {
        self->mark_frames[self->mark_count - 1] = event->frame;
    }
    if (event->kind == WR_EVENT_CONTROL && self->decisions.count < WR_MOST_DECISIONS) {
        WR_PUSH(self->decisions, *event);
    }
}

wr_log_section *wr_log_section_create(wr_error *error)
{
    wr_log_section *self = calloc(1, sizeof *self);
    if (self == NULL) {
        wr_fail_memory(error);
        return NULL;
    }
    self->observer.observe_event = observe_event;
    self->replay.timeline_slicing = (wr_slicing){1, MOST_SLICES, false};
    self->replay.map = &self->map;
    self->replay.observer = &self->observer;
    return self;
}

void wr_log_section_destroy(wr_log_section *self)
{
    if (self != NULL) {
        wr_replay_free(&self->replay);
        free(self->decisions.items);
        free(self);
    }
}

wr_label wr_log_section_averaging(const wr_log_section *self)
{
    const double trials = (double)self->replay.totals.trials;
    return trials > 1 ? wr_label_of(", as the mean of %.0f trials", trials) : (wr_label){""};
}

/* Of the opportunities at the front, those that were only ever in an emergency zone. */
static uint32_t zone_size(const wr_collision_map *map)
{
    uint32_t size = 0;
    for (uint32_t i = 0;
         i < map->opportunities && (map->zones[i] & ~(1U << WR_ZONE_EMERGENCY)) == 0; i++) {
        size = map->zones[i] != 0 ? i + 1 : size;
    }
    return size;
}

/* The map's columns that are shown, and how many of them make a cell. */
typedef struct {
    uint32_t first;
    uint32_t end;
    uint32_t step;
} map_window;

/* From the first collision to the last, so that a short burst in a long run fills the plot. */
static map_window window_of(const wr_collision_map *map)
{
    uint32_t first = map->columns;
    uint32_t end = 0;
    for (uint32_t column = 0; column < map->columns; column++) {
        for (uint32_t i = 0; i < map->opportunities; i++) {
            first = map->collided[column][i] > 0 && column < first ? column : first;
            end = map->collided[column][i] > 0 ? column + 1 : end;
        }
    }
    map_window window = end > 0 ? (map_window){first, end, 1} : (map_window){0, map->columns, 1};
    window.step += (window.end - window.first) / MOST_MAP_CELLS;
    return window;
}

static void add_cells(const wr_log_section *self, map_window window, wr_plot *plot)
{
    const wr_collision_map *map = &self->map;
    wr_series *cells = wr_plot_add_series(plot, "", 0);
    for (uint32_t start = window.first; start < window.end; start += window.step) {
        const double frame = ldexp(start, (int)map->doublings) - 0.5;
        for (uint32_t i = 0; i < map->opportunities; i++) {
            double collided = 0;
            for (uint32_t column = start; column < start + window.step && column < window.end;
                 column++) {
                collided += map->collided[column][i];
            }
            /* One blank cell keeps a map without collisions from being left out. */
            if (collided > 0 || cells->points.count == 0) {
                wr_series_add(cells, frame + plot->cell_width / 2, i,
                              collided / (double)self->replay.totals.trials);
            }
        }
        plot->x_max = frame + plot->cell_width;
    }
}

static bool add_map(const wr_log_section *self, wr_page *page, wr_error *error)
{
    const wr_collision_map *map = &self->map;
    const map_window window = window_of(map);
    const double width = ldexp(window.step, (int)map->doublings);
    const uint32_t zone = zone_size(map);
    wr_plot plot = {.kind = WR_PLOT_MAP,
                    .x_label = {"Frame"},
                    .y_label = {"Ranging opportunity"},
                    .z_label =
                        wr_label_of("Collided codes%s", map->takes_estimates ? " (estimate)" : ""),
                    .x_min = ldexp(window.first, (int)map->doublings) - 0.5,
                    .y_min = -0.5,
                    .y_max = map->opportunities - 0.5,
                    .cell_width = width,
                    .rule_y = zone - 0.5};
    add_cells(self, window, &plot);
    const wr_label caption =
        wr_label_of("%s in each opportunity and %s%s.%s",
                    map->takes_estimates ? "Collided entry codes, estimated from those heard,"
                                         : "Entry codes that collided",
                    width > 1 ? wr_label_of("stretch of %.0f frames", width).text : "frame",
                    wr_log_section_averaging(self).text,
                    zone > 0 ? " The emergency zone lies below the dashed line." : "");
    return wr_page_add_plot(page, &plot, "collision map", caption.text, error);
}

static bool add_entry_times(const wr_log_section *self, wr_page *page, wr_error *error)
{
    const wr_totals *totals = &self->replay.totals;
    wr_plot plot = {.kind = WR_PLOT_STEPS,
                    .x_label = {"Entry time (ms)"},
                    .y_label = {"Stations entered (%)"},
                    .y_max = 102};
    for (int i = 0; i < WR_CLASS_COUNT; i++) {
        plot.x_max = fmax(plot.x_max, 1.03 * totals->entries[i].times.max * WR_FRAME_S * 1e3);
    }
    for (int i = 0; i < WR_CLASS_COUNT; i++) {
        const wr_histogram *times = &totals->entries[i].times;
        const double stations = totals->tally.rows[i][WR_SUM_STATIONS];
        wr_series *series =
            wr_plot_add_series(&plot, wr_class_names[i], wr_class_style((wr_class)i));
        double entered = 0;
        double shown = 0;
        series->is_dashed = i == WR_CLASS_PUBLIC;
        wr_series_add(series, 0, 0 / stations, NAN);
        for (size_t bin = 0; bin < times->bins.count; bin++) {
            entered += (double)times->bins.items[bin];
            /* A step that nobody could see would only make the file larger. */
            if (entered - shown > stations / 2000 || bin + 1 == times->bins.count) {
                wr_series_add(series, wr_histogram_value_of(bin) * WR_FRAME_S * 1e3,
                              100 * entered / stations, NAN);
                shown = entered;
            }
        }
        wr_series_add(series, plot.x_max, 100 * entered / stations, NAN);
    }
    return wr_page_add_plot(
        page, &plot, "entry time",
        "Share of the stations that had their CIDs within a given time of arriving. A "
        "curve ends below 100% if some never entered.",
        error);
}

bool wr_log_section_write(const wr_log_section *self, wr_page *page, wr_error *error)
{
    wr_summary summary = {0};
    const bool was_written = add_map(self, page, error) && add_entry_times(self, page, error) &&
                             wr_log_section_add_timelines(self, page, error) &&
                             wr_log_section_add_decisions(self, page, error) &&
                             wr_summarise(&self->replay.totals, &summary, error);
    if (was_written) {
        wr_markup_element(page->html.out, "h3", "Summary");
        wr_render_html_table(page->html.out, &summary);
        wr_page_add_scenario(page, "Scenario", self->replay.scenario_text);
    }
    wr_summary_free(&summary);
    return was_written;
}
