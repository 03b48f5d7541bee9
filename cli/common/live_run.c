#include "cli/common/live_run.h"

#include "cli/common/inputs.h"
#include "cli/common/link_report.h"
#include "cli/common/outputs.h"
#include "cli/common/radio_inputs.h"
#include "cli/common/terminal.h"
#include "cli/common/trace.h"
#include "cli/common/warnings.h"
#include "log/lines.h"
#include "scenario/configure.h"

typedef struct {
    const cli_arguments *arguments;
    wr_live_spec spec;
    wr_job_options job_options;
    wr_log_writer *log;
    wr_log_lines lines;
    wr_recorder recorder;
    wr_accumulator *accumulator;
    wr_totals totals;
    wr_live *live;
    cli_link_report report;
    cli_trace trace;
} live_run;

static bool open_outputs(live_run *self, wr_error *error)
{
    wr_live_spec *spec = &self->spec;
    const wr_scenario *scenario = spec->scenario;
    const bool is_bs = spec->use.is_base_station;
    const bool is_tuned = wr_radio_has(&spec->use.address, WR_RADIO_IS_HARDWARE);
    const char *record = cli_value(self->arguments, CLI_RECORD);
    spec->recorder = record != NULL ? &self->recorder : NULL;
    const wr_recorder_config config = {
        .centre_hz = is_tuned ? scenario->radio.usrp.frequency_hz : 0,
        .description =
            is_bs ? "What a wirange base station received" : "What wirange's stations received",
    };
    return cli_open_log(self->arguments, scenario, is_bs ? WR_LOG_BS : WR_LOG_MS, &self->log,
                        error) &&
           cli_open_capture(self->arguments, scenario, &spec->capture, error) &&
           (record == NULL ||
            wr_scenario_recorder_open(spec->recorder, record, scenario, config, error));
}

static bool count_and_log_events(live_run *self, wr_error *error)
{
    const wr_events *events = &self->live->trial.events;
    if (!wr_accumulator_add(self->accumulator, events->items, events->count, error)) {
        return false;
    }
    if (self->log == NULL) {
        return true;
    }
    wr_log_lines_reach(&self->lines, self->live->frame);
    if (!wr_log_lines_add(&self->lines, events, error)) {
        return false;
    }
    const size_t bytes = self->lines.text.count;
    self->lines.text.count = 0;
    /* A trial on the air cannot be run again, so nothing waits in a buffer. */
    return bytes == 0 || (wr_log_writer_put(self->log, self->lines.text.items, bytes, error) &&
                          wr_log_writer_flush(self->log, error));
}

/* What happened before a failure is logged all the same. */
static bool advance(live_run *self, wr_error *error)
{
    wr_error later;
    const bool has_advanced = wr_trial_advance(&self->live->trial, error);
    return count_and_log_events(self, has_advanced ? error : &later) && has_advanced;
}

static bool run_frames(live_run *self, wr_error *error)
{
    wr_trial *trial = &self->live->trial;
    bool is_ok = true;
    self->report = cli_link_report_begin(self->live);
    while (is_ok && !trial->is_over) {
        trial->should_stop = *self->job_options.stop;
        is_ok = advance(self, error);
        cli_link_report_update(&self->report);
    }
    /* A radio or a capture that fails leaves a whole log of what went before. */
    wr_error later;
    trial->should_stop = true;
    while (!trial->is_over && advance(self, &later)) {
    }
    cli_link_report_end(&self->report);
    return is_ok && wr_totals_add(&self->totals, wr_accumulator_result(self->accumulator), error);
}

/* The radio opens first, so that one that is missing or refuses leaves no files behind. */
static bool open_all(live_run *self, wr_error *error)
{
    wr_live_spec *spec = &self->spec;
    const wr_scenario *scenario = spec->scenario;
    const bool is_bs = spec->use.is_base_station;
    wr_radio_address *address = &spec->use.address;
    if (!cli_radio_address(self->arguments, address, error) ||
        !cli_count(self->arguments, CLI_PEERS, 0, 1000, &spec->use.peers, error) ||
        !cli_trace_open(&self->trace, self->arguments, scenario, &spec->observer, error) ||
        !cli_radio_job_options(self->arguments, &self->job_options, error)) {
        return false;
    }
    const char *played = wr_radio_has(address, WR_RADIO_PLAYS_RECORDING) ? address->target : NULL;
    if (!cli_check_run_outputs(self->arguments, scenario, played, error)) {
        return false;
    }
    if (wr_scenario_has_impairments(scenario) && !wr_radio_has(address, WR_RADIO_IS_NOISELESS)) {
        cli_say("warning: the channel section's impairments have no effect on %s",
                wr_radio_noun(address));
    }
    cli_warn_of_follow_up(scenario);
    cli_warn_of_geography(scenario);
    spec->threads = self->job_options.jobs;
    self->lines.lag_frames = 2 * (int64_t)scenario->cell.latency_frames;
    wr_totals_expect(&self->totals, scenario, is_bs ? WR_SAW_BASE_STATION : WR_SAW_STATIONS);
    return (spec->radio = wr_live_radio_open(scenario, &spec->use, error)) != NULL &&
           open_outputs(self, error) &&
           (self->accumulator = wr_accumulator_create(scenario, wr_slicing_for_intervals(scenario),
                                                      error)) != NULL &&
           (self->live = (is_bs ? wr_live_bs_create : wr_live_ms_create)(spec, error)) != NULL;
}

static bool run_and_report(live_run *self, wr_error *error)
{
    bool has_run = open_all(self, error) && run_frames(self, error);
    /* The first failure is the one to report. */
    wr_error later;
    has_run &= wr_log_writer_close(self->log, has_run ? error : &later);
    has_run &= wr_capture_close(self->spec.capture, has_run ? error : &later);
    has_run &= wr_recorder_close(&self->recorder, has_run ? error : &later);
    if (has_run) {
        cli_trace_finish(&self->trace);
        wr_summary summary;
        has_run = wr_summarise(&self->totals, &summary, error) &&
                  cli_link_report_print(&self->report, self->arguments, &summary, error);
        cli_print_warnings(&summary);
        wr_summary_free(&summary);
    }
    wr_radio_close(self->spec.radio);
    wr_trial_destroy(self->live != NULL ? &self->live->trial : NULL);
    wr_histogram_free(&self->report.frame_us);
    wr_accumulator_destroy(self->accumulator);
    wr_totals_free(&self->totals);
    wr_log_lines_free(&self->lines);
    return has_run;
}

bool cli_run_live(const cli_arguments *arguments, bool is_base_station, wr_error *error)
{
    wr_scenario scenario;
    live_run self = {.arguments = arguments,
                     .spec = {.scenario = &scenario, .use.is_base_station = is_base_station}};
    const bool has_run = cli_load_radio_scenario(arguments, !is_base_station, &scenario, error) &&
                         run_and_report(&self, error);
    wr_scenario_free(&scenario);
    return has_run;
}
