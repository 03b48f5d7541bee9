#include "cli/common/live_results.h"

#include <string.h>

#include "radio/device.h"
#include "util/error.h"

/* About ten seconds of a surge's events. */
enum { SPOOL_BYTES = 64 << 20 };

/* While no frame is completed, the status line is still kept up to date this often. */
static const double WAITING_PERIOD_S = 0.02;

typedef struct {
    wr_live_state state;
    size_t event_count;
    wr_event events[];
} advance_record;

/* Once the latency is known, since the log states it. */
static bool begin(cli_live_results *results, wr_error *error)
{
    const wr_scenario *scenario = results->spec->scenario;
    const wr_log_role role = results->spec->use.is_base_station ? WR_LOG_BS : WR_LOG_MS;
    results->lines.lag_frames = 2 * (int64_t)scenario->cell.latency_frames;
    results->accumulator =
        wr_accumulator_create(scenario, wr_slicing_for_intervals(scenario), error);
    return results->accumulator != NULL &&
           (results->log == NULL || wr_log_writer_begin(results->log, role, scenario, error));
}

static bool count_and_log(cli_live_results *results, const wr_events *events, int64_t frame,
                          wr_error *error)
{
    if (results->accumulator == NULL && frame < 0 && events->count == 0) {
        return true; /* still searching */
    }
    if ((results->accumulator == NULL && !begin(results, error)) ||
        !wr_accumulator_add(results->accumulator, events->items, events->count, error)) {
        return false;
    }
    if (results->log == NULL) {
        return true;
    }
    wr_log_lines_reach(&results->lines, frame);
    if (!wr_log_lines_add(&results->lines, events, error)) {
        return false;
    }
    const size_t bytes = results->lines.text.count;
    results->lines.text.count = 0;
    /* A trial on the air cannot be run again, so nothing waits in a buffer. */
    return bytes == 0 ||
           (wr_log_writer_put(results->log, results->lines.text.items, bytes, error) &&
            wr_log_writer_flush(results->log, error));
}

static bool take_advance(wr_spool_sink *sink, const void *record, wr_error *error)
{
    cli_live_results *results = (cli_live_results *)sink;
    const advance_record *advance = record;
    const wr_events events = {.items = (wr_event *)advance->events, .count = advance->event_count};
    cli_link_report_update(&results->report, &advance->state, &events);
    return count_and_log(results, &events, advance->state.frame, error);
}

bool cli_live_results_open(cli_live_results *results, const wr_live_spec *spec,
                           const char *log_path, const bool *may_wait, wr_error *error)
{
    const bool is_bs = spec->use.is_base_station;
    results->sink.write = take_advance;
    results->spec = spec;
    wr_totals_expect(&results->totals, spec->scenario,
                     is_bs ? WR_SAW_BASE_STATION : WR_SAW_STATIONS);
    return (log_path == NULL || (results->log = wr_log_writer_create(log_path, error)) != NULL) &&
           (wr_live_awaits_latency(spec) || begin(results, error)) &&
           (results->spool = wr_spool_create(&results->sink, SPOOL_BYTES, may_wait, error)) != NULL;
}

bool cli_live_results_add(cli_live_results *results, const wr_live *live, wr_error *error)
{
    const wr_events *events = &live->trial.events;
    if (events->count == 0 && live->progress.frames == results->added_frames &&
        wr_host_time_s() < results->added_s + WAITING_PERIOD_S) {
        return true;
    }
    const size_t bytes = events->count * sizeof *events->items;
    advance_record *advance = wr_spool_reserve(results->spool, sizeof *advance + bytes);
    if (advance == NULL) {
        return wr_spool_check(results->spool, error) &&
               wr_fail(
                   error, WR_IO_FAILED,
                   "the log or the terminal has fallen %d MB of events behind; use a faster disk",
                   SPOOL_BYTES >> 20);
    }
    *advance = (advance_record){wr_live_state_of(live), events->count};
    if (bytes > 0) {
        memcpy(advance->events, events->items, bytes);
    }
    results->added_s = advance->state.host_time_s;
    results->added_frames = live->progress.frames;
    wr_spool_commit(results->spool);
    return true;
}

bool cli_live_results_close(cli_live_results *results, wr_error *error)
{
    const bool was_written = wr_spool_close(results->spool, error);
    if (results->report.spec != NULL) {
        cli_link_report_end(&results->report);
    }
    return wr_log_writer_close(results->log, was_written ? error : &(wr_error){0}) && was_written;
}

void cli_live_results_free(cli_live_results *results)
{
    wr_histogram_free(&results->report.frame_us);
    wr_accumulator_destroy(results->accumulator);
    wr_totals_free(&results->totals);
    wr_log_lines_free(&results->lines);
}
