#include "cli/common/live_run.h"

#include "cli/common/inputs.h"
#include "cli/common/live_results.h"
#include "cli/common/outputs.h"
#include "cli/common/radio_inputs.h"
#include "cli/common/terminal.h"
#include "cli/common/trace.h"
#include "cli/common/warnings.h"
#include "scenario/configure.h"

typedef struct {
    const cli_arguments *arguments;
    wr_live_spec spec;
    wr_job_options job_options;
    wr_recorder recorder;
    cli_live_results results;
    bool may_wait; /* for a disk, since the radio waits for us */
    wr_live *live;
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
        .is_ci16 = cli_records_ci16(self->arguments),
        .full_scale_db = is_tuned ? -scenario->radio.usrp.rx_level_db : WR_EMULATED_FULL_SCALE_DB,
    };
    /* A recording's first lines cannot wait until the cell has been found. */
    wr_scenario recorded = *scenario;
    if (wr_live_awaits_latency(spec)) {
        recorded.cell.latency_frames = WR_COUNT_AUTO;
    }
    const char *log = cli_value(self->arguments, CLI_LOG);
    return cli_live_results_open(&self->results, spec, log, &self->may_wait, error) &&
           cli_open_capture(self->arguments, scenario, &spec->capture, error) &&
           (spec->capture == NULL || wr_capture_spool(spec->capture, &self->may_wait, error)) &&
           (record == NULL ||
            (wr_scenario_recorder_open(spec->recorder, record, &recorded, config, error) &&
             wr_recorder_spool(spec->recorder, &self->may_wait, error)));
}

/* What happened before a failure is logged all the same. */
static bool advance(live_run *self, wr_error *error)
{
    wr_error later;
    self->may_wait = self->spec.scenario->radio.pace == WR_PACE_FREE ||
                     wr_radio_now(self->spec.radio) == WR_NO_CLOCK;
    const bool has_advanced = wr_trial_advance(&self->live->trial, error);
    return cli_live_results_add(&self->results, self->live, has_advanced ? error : &later) &&
           has_advanced;
}

static bool run_frames(live_run *self, wr_error *error)
{
    wr_trial *trial = &self->live->trial;
    bool is_ok = true;
    while (is_ok && !trial->is_over) {
        trial->should_stop = *self->job_options.stop;
        is_ok = advance(self, error);
    }
    /* A radio or a capture that fails leaves a whole log of what went before. */
    wr_error later;
    trial->should_stop = true;
    while (!trial->is_over && advance(self, &later)) {
    }
    return is_ok;
}

/* The detector's threads inherit the priority, and all that is locked must exist by then. */
static bool create_end(live_run *self, wr_error *error)
{
    const wr_live_spec *spec = &self->spec;
    const wr_radio_settings *settings = &spec->scenario->radio;
    const bool has_threads = wr_live_has_device_threads(spec->scenario, &spec->use);
    const bool wants_priority = has_threads && settings->wants_priority;
    const bool wants_lock = has_threads && settings->locks_memory;
    const bool has_priority = wants_priority && wr_set_thread_priority(WR_THREAD_PROCESSING);
    self->live = (spec->use.is_base_station ? wr_live_bs_create : wr_live_ms_create)(spec, error);
    if (self->live == NULL) {
        return false;
    }
    cli_link_report *report = &self->results.report;
    *report = cli_link_report_begin(self->live);
    report->has_priority = has_priority;
    report->has_locked_memory = wants_lock && wr_lock_memory();
    if (wants_priority && !has_priority) {
        cli_say(
            "note: no real-time priority, so other programs can make bursts late; " WR_PRIORITY_ADVICE);
    }
    if (wants_lock && !report->has_locked_memory) {
        cli_say(
            "note: memory is not locked, so paging can make bursts late; " WR_MEMORY_LOCK_ADVICE);
    }
    return true;
}

/* The radio opens first, so that one that is missing or refuses leaves no files behind. */
static bool open_all(live_run *self, wr_error *error)
{
    wr_live_spec *spec = &self->spec;
    const wr_scenario *scenario = spec->scenario;
    wr_radio_address *address = &spec->use.address;
    if (!cli_radio_use(self->arguments, &spec->use, error) ||
        !wr_live_choose_latency(spec->scenario, &spec->use, error) ||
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
    spec->threads = cli_detector_threads(self->arguments, scenario, &spec->use, &self->job_options);
    return (spec->radio = wr_live_radio_open(scenario, &spec->use, error)) != NULL &&
           open_outputs(self, error) && create_end(self, error);
}

static bool print_results(live_run *self, wr_error *error)
{
    cli_live_results *results = &self->results;
    wr_summary summary = {0};
    cli_trace_finish(&self->trace);
    cli_warn_of_recording(&self->recorder);
    const bool was_printed =
        wr_totals_add(&results->totals, wr_accumulator_result(results->accumulator), error) &&
        wr_summarise(&results->totals, &summary, error) &&
        cli_link_report_print(&results->report, self->arguments, &summary, error);
    cli_print_warnings(&summary);
    wr_summary_free(&summary);
    return was_printed;
}

static bool run_and_report(live_run *self, wr_error *error)
{
    bool has_run = open_all(self, error) && run_frames(self, error);
    if (self->results.report.has_priority) {
        wr_set_thread_priority(WR_THREAD_ORDINARY);
    }
    /* The first failure is the one to report. */
    wr_error later;
    has_run &= cli_live_results_close(&self->results, has_run ? error : &later);
    has_run &= wr_capture_close(self->spec.capture, has_run ? error : &later);
    has_run &= wr_recorder_close(&self->recorder, has_run ? error : &later);
    has_run = has_run && print_results(self, error);
    wr_radio_close(self->spec.radio);
    wr_trial_destroy(self->live != NULL ? &self->live->trial : NULL);
    cli_live_results_free(&self->results);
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
