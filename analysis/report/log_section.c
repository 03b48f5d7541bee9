#include "analysis/report/log_section.h"

#include <math.h>
#include <string.h>

#include "analysis/render.h"
#include "emu/names.h"
#include "util/text.h"

enum { MOST_SLICES = 300, MOST_MAP_CELLS = 100 };

/* The events that say that the base station changed a setting by itself. */
static const char *const MARKED_EVENTS[] = {"control", "tuned"};

static void see(wr_observer *observer, const wr_event *event)
{
    wr_log_section *self = (wr_log_section *)observer;
    if (event->kind == WR_EVENT_TRIAL_END) {
        self->end_frame = event->frame > self->end_frame ? event->frame : self->end_frame;
        self->is_past_first_trial = true;
    } else if (self->is_marked[event->kind] && !self->is_past_first_trial &&
               self->mark_count++ < WR_MOST_MARKS) {
        self->mark_frames[self->mark_count - 1] = event->frame;
    }
}

wr_log_section *wr_log_section_create(wr_error *error)
{
    wr_log_section *self = calloc(1, sizeof *self);
    if (self == NULL) {
        wr_fail_memory(error);
        return NULL;
    }
    self->observer.see = see;
    self->replay.timeline_slicing = (wr_slicing){1, MOST_SLICES};
    self->replay.map = &self->map;
    self->replay.observer = &self->observer;
    for (wr_event_kind kind = 0; (int)kind < WR_EVENT_KIND_COUNT; kind++) {
        for (size_t i = 0; i < WR_COUNT_OF(MARKED_EVENTS); i++) {
            self->is_marked[kind] |= strcmp(wr_event_schema_of(kind)->name, MARKED_EVENTS[i]) == 0;
        }
    }
    return self;
}

void wr_log_section_destroy(wr_log_section *self)
{
    if (self != NULL) {
        wr_replay_free(&self->replay);
        free(self);
    }
}

static bool saw(const wr_log_section *self, uint32_t needs)
{
    return (self->replay.totals.seen & needs) == needs;
}

static wr_label over_trials(const wr_log_section *self)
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
    const wr_label caption = wr_label_of(
        "%s in each opportunity and %s%s.%s",
        map->takes_estimates ? "Collided entry codes, estimated from those heard,"
                             : "Entry codes that collided",
        width > 1 ? wr_label_of("stretch of %.0f frames", width).text : "frame",
        over_trials(self).text, zone > 0 ? " The emergency zone lies below the dashed line." : "");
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
        plot.x_max = fmax(plot.x_max, 1.03 * totals->entry_frames[i].max * WR_FRAME_S * 1e3);
    }
    for (int i = 0; i < WR_CLASS_COUNT; i++) {
        const wr_histogram *times = &totals->entry_frames[i];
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

/* One line of a plot over time. */
typedef struct {
    const char *name;
    uint32_t needs;
    uint32_t style;
    int row; /* of the tally, or ALL_CLASSES */
    wr_sum sum;
    wr_sum whole; /* of which it is a percentage; without one it is a rate */
    bool is_dashed;
} trace;
enum { ALL_CLASSES = -1 };

typedef struct {
    const char *name;
    const char *y_label;
    const char *caption;
    double rate_frames; /* that a rate is given per */
    trace traces[6];
} timeline;

/* clang-format off */
#define MS    WR_SAW_STATIONS
#define BS    WR_SAW_BASE_STATION
#define ALONE WR_SAW_BASE_STATION_ALONE
#define BY_CLASS(sum, whole)                                                             \
    {"emergency", WR_SAW_CALLS, WR_STYLE_RED, WR_CLASS_EMERGENCY, sum, whole, false},    \
    {"handoff", WR_SAW_CALLS, WR_STYLE_GREEN, WR_CLASS_HANDOFF, sum, whole, false},      \
    {"public", WR_SAW_CALLS, WR_STYLE_BLUE, WR_CLASS_PUBLIC, sum, whole, false}

static const timeline TIMELINES[] = {
    {"codes", "Entry codes per frame", "Entry codes over time", 1, {
        {"sent", MS, WR_STYLE_BLACK, ALL_CLASSES, WR_SUM_ATTEMPTS, WR_SUM_NONE, false},
        {"sent (estimate)", ALONE, WR_STYLE_BLACK, WR_ROW_CELL, WR_SUM_ESTIMATED_ATTEMPTS, WR_SUM_NONE, true},
        {"heard", BS, WR_STYLE_BLUE, WR_ROW_CELL, WR_SUM_HEARD, WR_SUM_NONE, false},
        {"alone, but missed", MS | BS, WR_STYLE_GREEN, ALL_CLASSES, WR_SUM_MISSED, WR_SUM_NONE, false},
    }},
    {"collisions", "Collided codes per frame", "Collided entry codes over time", 1, {
        {"all", MS, WR_STYLE_RED, ALL_CLASSES, WR_SUM_COLLIDED, WR_SUM_NONE, false},
        {"closed form", MS, WR_STYLE_BLACK, ALL_CLASSES, WR_SUM_COLLIDED_EXPECTED, WR_SUM_NONE, true},
        {"across classes", MS, WR_STYLE_BLUE, ALL_CLASSES, WR_SUM_COLLIDED_CROSS_CLASS, WR_SUM_NONE, false},
        {"estimate", ALONE, WR_STYLE_RED, WR_ROW_CELL, WR_SUM_ESTIMATED_COLLIDED, WR_SUM_NONE, true},
    }},
    {"occupancy", "Channels in use (%)", "Channel occupancy over time", 1, {
        BY_CLASS(WR_SUM_BUSY_S, WR_SUM_CAPACITY_S),
        {"all", WR_SAW_CALLS, WR_STYLE_BLACK, ALL_CLASSES, WR_SUM_BUSY_S, WR_SUM_CAPACITY_S, true},
    }},
    {"unserved calls", "Calls never served, per second", "Calls that were blocked or gave up waiting", 1 / WR_FRAME_S, {
        BY_CLASS(WR_SUM_LOSS, WR_SUM_NONE),
    }},
};
/* clang-format on */

typedef struct {
    const char *name;
    double per_frame;
} time_unit;

static time_unit unit_for(int64_t frames)
{
    const double span_s = (double)frames * WR_FRAME_S;
    return span_s < 2       ? (time_unit){"ms", WR_FRAME_S * 1e3}
           : span_s < 1800  ? (time_unit){"s", WR_FRAME_S}
           : span_s < 18000 ? (time_unit){"min", WR_FRAME_S / 60}
                            : (time_unit){"h", WR_FRAME_S / 3600};
}

static void add_trace(const wr_log_section *self, const timeline *shown, const trace *line,
                      wr_plot *plot)
{
    const wr_slices *slices = &self->replay.timeline;
    wr_series *series = wr_plot_add_series(plot, line->name, line->style);
    bool has_news = false;
    series->is_dashed = line->is_dashed;
    for (size_t i = 0; i < slices->tallies.count; i++) {
        wr_tally tally = slices->tallies.items[i];
        wr_tally_derive(&tally);
        const int64_t start = slices->first_frame + (int64_t)i * slices->slice_frames;
        const double frames = fmin((double)slices->slice_frames, (double)(self->end_frame - start));
        const double sum = line->row == ALL_CLASSES ? wr_tally_over_classes(&tally, line->sum)
                                                    : tally.rows[line->row][line->sum];
        const double whole = line->whole != WR_SUM_NONE
                                 ? tally.rows[WR_ROW_CELL][line->whole] / 100
                                 : frames * (double)self->replay.totals.trials / shown->rate_frames;
        wr_series_add(series,
                      ((double)start + (frames - 1) / 2) * unit_for(self->end_frame).per_frame,
                      sum / whole, NAN);
        has_news |= sum > 0;
    }
    series->points.count = has_news ? series->points.count : 0;
}

static bool add_timeline(const wr_log_section *self, const timeline *shown, wr_page *page,
                         wr_error *error)
{
    const wr_slices *slices = &self->replay.timeline;
    const time_unit unit = unit_for(self->end_frame);
    wr_plot plot = {.kind = WR_PLOT_LINES,
                    .x_label = wr_label_of("Time (%s)", unit.name),
                    .y_label = wr_label_of("%s", shown->y_label),
                    .x_min = (double)slices->first_frame * unit.per_frame,
                    .x_max = (double)self->end_frame * unit.per_frame,
                    .y_max = shown->traces[0].whole != WR_SUM_NONE ? 102 : 0};
    for (const trace *line = shown->traces; line->name != NULL; line++) {
        if (saw(self, line->needs)) {
            add_trace(self, shown, line, &plot);
        }
    }
    for (size_t i = 0; i < self->mark_count && i < WR_MOST_MARKS; i++) {
        if (self->mark_frames[i] >= slices->first_frame) {
            WR_PUSH(plot.marks, (double)self->mark_frames[i] * unit.per_frame);
        }
    }
    wr_label caption = wr_label_of("%s%s.", shown->caption, over_trials(self).text);
    if (slices->slice_frames > 1) {
        wr_text_append(caption.text, sizeof caption.text, " A point stands for %.4g %s.",
                       (double)slices->slice_frames * unit_for(slices->slice_frames).per_frame,
                       unit_for(slices->slice_frames).name);
    }
    if (plot.marks.count > 0) {
        wr_text_append(caption.text, sizeof caption.text,
                       " Dotted lines mark where the base station changed its settings%s%s.",
                       self->replay.totals.trials > 1 ? " in the first trial" : "",
                       self->mark_count > WR_MOST_MARKS
                           ? wr_label_of(" (the first %d times)", WR_MOST_MARKS).text
                           : "");
    }
    return wr_page_add_plot(page, &plot, shown->name, caption.text, error);
}

bool wr_log_section_write(const wr_log_section *self, wr_page *page, wr_error *error)
{
    bool was_written = add_map(self, page, error) && add_entry_times(self, page, error);
    for (size_t i = 0; was_written && i < WR_COUNT_OF(TIMELINES); i++) {
        was_written = add_timeline(self, &TIMELINES[i], page, error);
    }
    wr_summary summary;
    wr_summarise(&self->replay.totals, &summary);
    wr_markup_element(page->html.out, "h3", "Summary");
    wr_render_html_table(page->html.out, &summary);
    wr_page_add_scenario(page, "Scenario", self->replay.scenario_text);
    return was_written;
}
