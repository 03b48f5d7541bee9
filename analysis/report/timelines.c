/* The plots of a log over time. */
#include <math.h>

#include "analysis/report/log_section.h"
#include "util/text.h"
#include "util/timer_wheel.h"

enum { MOST_POINTS = 250 };

/* One line of a plot over time. */
typedef struct {
    const char *name;
    uint32_t needs;
    uint32_t style;
    int row; /* of the tally, or ALL_CLASSES */
    wr_sum sum;
    wr_sum whole; /* of which it is a percentage; without one it is a rate */
    bool is_dashed;
} curve_spec;
enum { ALL_CLASSES = -1 };

typedef struct {
    const char *name;
    const char *y_label;
    const char *caption;
    double rate_frames; /* that a rate is given per */
    curve_spec curves[6];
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

/* The frames that a plot shows, and how many of them make a point: all are whole slices. */
typedef struct {
    int64_t first;
    int64_t end;
    int64_t step;
} window;

/* Codes are shown from the first to the last, so that a short burst in a long run fills
 * the plot. */
static window window_of(const wr_log_section *self, const timeline *shown)
{
    const wr_slices *slices = &self->replay.timeline;
    int64_t first = 0;
    int64_t end = 0;
    for (size_t i = 0; i < slices->tallies.count; i++) {
        const wr_tally *tally = &slices->tallies.items[i];
        if (shown->curves[0].needs == WR_SAW_CALLS || tally->rows[WR_ROW_CELL][WR_SUM_HEARD] > 0 ||
            wr_tally_over_classes(tally, WR_SUM_ATTEMPTS) > 0) {
            first = end == 0 ? (int64_t)i : first;
            end = (int64_t)i + 1;
        }
    }
    return (window){slices->first_frame + first * slices->slice_frames,
                    wr_earlier(slices->first_frame + end * slices->slice_frames, self->end_frame),
                    (1 + (end - first) / MOST_POINTS) * slices->slice_frames};
}

static wr_tally tally_between(const wr_slices *slices, int64_t start, int64_t end)
{
    wr_tally tally = {0};
    for (int64_t frame = start; frame < end; frame += slices->slice_frames) {
        wr_tally_add(&tally,
                     &slices->tallies.items[(frame - slices->first_frame) / slices->slice_frames]);
    }
    wr_tally_derive(&tally);
    return tally;
}

static void add_curve(const wr_log_section *self, const timeline *shown, const curve_spec *line,
                      window span, wr_plot *plot)
{
    wr_series *series = wr_plot_add_series(plot, line->name, line->style);
    bool is_informative = false;
    series->is_dashed = line->is_dashed;
    for (int64_t start = span.first; start < span.end; start += span.step) {
        const int64_t end = wr_earlier(start + span.step, span.end);
        const wr_tally tally = tally_between(&self->replay.timeline, start, end);
        const double sum = line->row == ALL_CLASSES ? wr_tally_over_classes(&tally, line->sum)
                                                    : tally.rows[line->row][line->sum];
        const double whole =
            line->whole != WR_SUM_NONE
                ? tally.rows[WR_ROW_CELL][line->whole] / 100
                : (double)(end - start) * (double)self->replay.totals.trials / shown->rate_frames;
        wr_series_add(series, (double)(start + end - 1) / 2 * unit_for(span.end).per_frame,
                      sum / whole, NAN);
        is_informative |= sum > 0;
    }
    series->points.count = is_informative ? series->points.count : 0;
}

static bool add_timeline(const wr_log_section *self, const timeline *shown, wr_page *page,
                         wr_error *error)
{
    const window span = window_of(self, shown);
    const time_unit unit = unit_for(span.end);
    wr_plot plot = {.kind = WR_PLOT_LINES,
                    .x_label = wr_label_of("Time (%s)", unit.name),
                    .y_label = wr_label_of("%s", shown->y_label),
                    .x_min = (double)span.first * unit.per_frame,
                    .x_max = (double)span.end * unit.per_frame,
                    .y_max = shown->curves[0].whole != WR_SUM_NONE ? 102 : 0};
    for (const curve_spec *line = shown->curves; line->name != NULL; line++) {
        if ((self->replay.totals.seen & line->needs) == line->needs) {
            add_curve(self, shown, line, span, &plot);
        }
    }
    for (size_t i = 0; i < self->mark_count && i < WR_MOST_MARKS; i++) {
        if (self->mark_frames[i] >= span.first && self->mark_frames[i] <= span.end) {
            WR_PUSH(plot.marks, (double)self->mark_frames[i] * unit.per_frame);
        }
    }
    wr_label caption = wr_label_of("%s%s.", shown->caption, wr_log_section_averaging(self).text);
    if (span.step > 1) {
        wr_text_append(caption.text, sizeof caption.text, " A point stands for %.4g %s.",
                       (double)span.step * unit_for(span.step).per_frame, unit_for(span.step).name);
    }
    if (plot.marks.count > 0) {
        wr_text_append(caption.text, sizeof caption.text,
                       " Dotted lines mark where the base station changed its strategy%s%s.",
                       self->replay.totals.trials > 1 ? " in the first trial" : "",
                       self->mark_count > WR_MOST_MARKS
                           ? wr_label_of(" (the first %d times)", WR_MOST_MARKS).text
                           : "");
    }
    return wr_page_add_plot(page, &plot, shown->name, caption.text, error);
}

bool wr_log_section_add_timelines(const wr_log_section *self, wr_page *page, wr_error *error)
{
    bool was_added = true;
    for (size_t i = 0; was_added && i < WR_COUNT_OF(TIMELINES); i++) {
        was_added = add_timeline(self, &TIMELINES[i], page, error);
    }
    return was_added;
}
