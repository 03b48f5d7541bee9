/* `wirange stats`: computes the statistics of event logs, whole or by interval. */
#include <math.h>
#include <string.h>

#include "analysis/stats/render.h"
#include "cli/common/logs.h"
#include "cli/common/terminal.h"
#include "scenario/configure.h"
#include "scenario/value.h"

enum { MOST_INTERVALS = 20000 };

typedef struct {
    const char *title;
    uint32_t needs;
    wr_sum sum;
    bool is_of_cell; /* rather than a sum over the classes */
} column;

static const column COLUMNS[] = {
    {"arrived", WR_SAW_CALLERS, WR_SUM_CALLERS, false},
    {"of them connected", WR_SAW_CONNECTIONS, WR_SUM_CONNECTED, false},
    {"codes sent", WR_SAW_STATIONS, WR_SUM_ATTEMPTS, false},
    {"collided", WR_SAW_STATIONS, WR_SUM_COLLIDED, false},
    {"closed form", WR_SAW_STATIONS, WR_SUM_COLLIDED_EXPECTED, false},
    {"missed", WR_SAW_STATIONS | WR_SAW_BASE_STATION, WR_SUM_MISSED, false},
    {"heard", WR_SAW_BASE_STATION, WR_SUM_HEARD, true},
    {"est. sent", WR_SAW_BASE_STATION_ALONE, WR_SUM_ESTIMATED_ATTEMPTS, true},
    {"est. collided", WR_SAW_BASE_STATION_ALONE, WR_SUM_ESTIMATED_COLLIDED, true},
    {"entered", WR_SAW_STATIONS, WR_SUM_ENTERED, false},
    {"calls", WR_SAW_CALLS, WR_SUM_OFFERED, false},
    {"unserved", WR_SAW_CALLS, WR_SUM_LOSS, false},
};

static double seconds_in(int64_t frames)
{
    return (double)(frames * WR_FRAME_US) / 1e6;
}

static int width_of(const column *shown)
{
    return (int)fmax(10, (double)strlen(shown->title) + 2);
}

static void print_titles(uint32_t seen)
{
    printf("%12s", "from (s)");
    for (const column *shown = COLUMNS; shown < COLUMNS + WR_COUNT_OF(COLUMNS); shown++) {
        if ((shown->needs & seen) == shown->needs) {
            printf("%*s", width_of(shown), shown->title);
        }
    }
    puts((seen & WR_SAW_CALLS) != 0 ? "      busy" : "");
}

static void print_interval_row(double start_s, const wr_tally *tally, uint32_t seen)
{
    const double *cell = tally->rows[WR_ROW_CELL];
    printf("%12.3f", start_s);
    for (const column *shown = COLUMNS; shown < COLUMNS + WR_COUNT_OF(COLUMNS); shown++) {
        if ((shown->needs & seen) == shown->needs) {
            printf("%*.0f", width_of(shown),
                   shown->is_of_cell ? cell[shown->sum] : wr_tally_over_classes(tally, shown->sum));
        }
    }
    if ((seen & WR_SAW_CALLS) != 0 && cell[WR_SUM_CAPACITY_S] > 0) {
        printf("%9.1f%%", 100 * cell[WR_SUM_BUSY_S] / cell[WR_SUM_CAPACITY_S]);
    }
    putchar('\n');
}

static bool print_interval_summary(const cli_arguments *arguments, const wr_summary *summary,
                                   double start_s, wr_error *error)
{
    if (cli_value(arguments, CLI_JSON) != NULL) {
        wr_json json = wr_json_begin(WR_JSON_ONE_LINE);
        wr_json_number(&json, "start_s", start_s);
        wr_render_json(&json, summary);
        return cli_print_json(&json, error);
    }
    printf("%s,", wr_quantity_format(start_s, WR_PLAIN).text);
    wr_render_csv_values(stdout, summary, NULL);
    putchar('\n');
    return true;
}

static bool print_interval(const cli_arguments *arguments, const wr_replay *replay, size_t index,
                           wr_error *error)
{
    const wr_slices *timeline = &replay->timeline;
    const int64_t frame = timeline->first_frame + (int64_t)index * timeline->slice_frames;
    if (cli_value(arguments, CLI_JSON) == NULL && cli_value(arguments, CLI_CSV) == NULL) {
        wr_tally tally = timeline->tallies.items[index];
        wr_tally_derive(&tally);
        for (int i = 0; i < WR_CLASS_COUNT; i++) {
            wr_cohort_sum(&replay->timeline_outcomes.classes[i], frame, timeline->slice_frames,
                          tally.rows[i]);
        }
        print_interval_row(seconds_in(frame), &tally, replay->totals.seen);
        return true;
    }
    wr_summary summary;
    bool was_printed = wr_summarise_slice(timeline, &replay->timeline_outcomes, index,
                                          replay->totals.seen, &summary, error);
    summary.trials = (double)replay->totals.trials;
    was_printed =
        was_printed && print_interval_summary(arguments, &summary, seconds_in(frame), error);
    wr_summary_free(&summary);
    return was_printed;
}

static bool print_timeline(const cli_arguments *arguments, const wr_replay *replay,
                           const wr_summary *whole, wr_error *error)
{
    if (replay->timeline.slice_frames > replay->timeline_slicing.slice_frames) {
        cli_say("warning: at most %d stretches are kept, so each is %s long", MOST_INTERVALS,
                wr_quantity_format(seconds_in(replay->timeline.slice_frames), WR_SECONDS).text);
    }
    /* The other warnings are of figures that an interval does not have. */
    cli_print_warning(whole, WR_WARNING_CONTRADICTION);
    cli_print_warning(whole, WR_WARNING_UNMATCHED_CALLS);
    if (cli_value(arguments, CLI_CSV) != NULL) {
        fputs("start_s,", stdout);
        wr_render_csv_header(stdout, whole, NULL);
        putchar('\n');
    } else if (cli_value(arguments, CLI_JSON) == NULL) {
        print_titles(replay->totals.seen);
    }
    for (size_t i = 0; i < replay->timeline.tallies.count; i++) {
        if (!print_interval(arguments, replay, i, error)) {
            return false;
        }
    }
    return true;
}

static bool stats(const cli_arguments *arguments, wr_error *error)
{
    static const wr_key EVERY = {.name = "--every",
                                 .kind = WR_KEY_QUANTITY,
                                 .dimension = WR_SECONDS,
                                 .min = WR_FRAME_S,
                                 .max = 3600e3};
    const char *every = cli_value(arguments, CLI_EVERY);
    double every_s = 0;
    if (every != NULL && !wr_key_parse(&EVERY, every, (unsigned char *)&every_s, error)) {
        return false;
    }
    wr_replay replay = {.timeline_slicing = {wr_frames_in(every_s), MOST_INTERVALS, false}};
    const double interval_s = seconds_in(replay.timeline_slicing.slice_frames);
    if (fabs(interval_s - every_s) > 1e-7) {
        cli_say("warning: a stretch is a whole number of frames, so each is %s long",
                wr_quantity_format(interval_s, WR_SECONDS).text);
    }
    wr_summary summary = {0};
    const bool has_run =
        cli_replay_logs(arguments->operands.items, arguments->operands.count, &replay, error) &&
        wr_summarise(&replay.totals, &summary, error) &&
        (every != NULL ? print_timeline(arguments, &replay, &summary, error)
                       : cli_print_summary(arguments, &summary, error));
    wr_summary_free(&summary);
    wr_replay_free(&replay);
    return has_run;
}

const cli_command cli_stats = {
    .name = "stats",
    .operands = "LOG...",
    .least_operands = 1,
    .most_operands = SIZE_MAX,
    .summary = "compute the statistics of event logs",
    .details = "Reads logs, plain or gzipped, and prints the summary of all their trials. A LOG\n"
               "of - is standard input. The logs of a base station and of its stations are\n"
               "joined; from a base station's log alone, the codes sent and the collisions are\n"
               "estimated.",
    .options = {CLI_JSON, CLI_CSV, CLI_EVERY},
    .run = stats,
};
