/* What a base station that steers itself decided, in a log's first trial. */
#include <inttypes.h>
#include <math.h>

#include "analysis/report/log_section.h"
#include "scenario/enum_names.h"

static bool add_windows(const wr_log_section *self, wr_page *page, wr_error *error)
{
    const wr_event *decisions = self->decisions.items;
    const size_t count = self->decisions.count;
    wr_plot plot = {.kind = WR_PLOT_STEPS,
                    .x_label = {"Time (s)"},
                    .y_label = {"Backoff window (opportunities)"},
                    .has_log_y = true,
                    .y_min = 1,
                    .x_min = (double)decisions[0].frame * WR_FRAME_S,
                    .x_max = (double)(decisions[count - 1].frame + 1) * WR_FRAME_S};
    bool has_changed = false;
    for (int side = 0; side <= 1; side++) {
        const wr_class shown = side == 0 ? WR_CLASS_PUBLIC : WR_CLASS_EMERGENCY;
        wr_series *series = wr_plot_add_series(&plot, wr_class_names[shown], wr_class_style(shown));
        for (size_t i = 0; i < count; i++) {
            const wr_control_event *settings = &decisions[i].control;
            const double window = side == 0 ? settings->public_window : settings->emergency_window;
            wr_series_add(series, (double)decisions[i].frame * WR_FRAME_S, window, NAN);
            plot.y_max = fmax(plot.y_max, 2 * window);
            has_changed |= window != decisions[0].control.public_window;
        }
    }
    if (!has_changed) {
        wr_plot_free(&plot);
        return true;
    }
    return wr_page_add_plot(page, &plot, "windows",
                            "The backoff windows that the base station chose.", error);
}

static void add_row(FILE *out, const wr_event *event)
{
    const wr_control_event *settings = &event->control;
    fprintf(out, "<tr><td>%" PRId64 "<td>%s<td>%u<td>%.0f<td>%u<td>%s", event->frame,
            wr_cause_names[settings->cause], settings->heard, settings->unexplained,
            settings->waiting, wr_zoning_names[settings->zoning]);
    if (settings->zone_share > 0) {
        fprintf(out, " %.0f%%", 100 * settings->zone_share);
    }
    fprintf(out, "<td>%u<td>%u<td>%u<td>%.0f ms<td>%s\n", settings->emergency_codes,
            settings->emergency_window, settings->public_window,
            1e3 * WR_FRAME_S * settings->public_delay_frames, wr_order_names[settings->order]);
}

bool wr_log_section_add_decisions(const wr_log_section *self, wr_page *page, wr_error *error)
{
    FILE *out = page->html.out;
    if (self->decisions.failed) {
        return wr_fail_memory(error);
    }
    if (self->decisions.count == 0) {
        return true;
    }
    if (!add_windows(self, page, error)) {
        return false;
    }
    fprintf(out,
            "<details><summary>The base station's %s%zu decisions%s</summary>\n<table>\n"
            "<tr><th>Frame<th>Cause<th>Heard<th>Unexplained<th>Waiting<th>Zone<th>Emergency codes"
            "<th>Emergency window<th>Public window<th>Delay<th>Order\n",
            self->decisions.count == WR_MOST_DECISIONS ? "first " : "", self->decisions.count,
            self->replay.totals.trials > 1 ? " in the first trial" : "");
    for (size_t i = 0; i < self->decisions.count; i++) {
        add_row(out, &self->decisions.items[i]);
    }
    fputs("</table></details>\n", out);
    return true;
}
