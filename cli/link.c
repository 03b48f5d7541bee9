/* wirange bs and wirange ms. */
#include "cli/inputs.h"
#include "cli/link_report.h"
#include "cli/outputs.h"
#include "cli/radio_inputs.h"
#include "cli/terminal.h"
#include "emu/log/lines.h"

typedef struct {
    const cli_arguments *arguments;
    wr_live_spec spec;
    wr_supervision supervision;
    wr_log_writer *log;
    wr_log_lines lines;
    wr_accumulator *accumulator;
    wr_totals totals;
    wr_live *live;
    cli_link_report report;
} session;

static bool open_outputs(session *self, wr_error *error)
{
    wr_live_spec *spec = &self->spec;
    const wr_scenario *scenario = spec->scenario;
    const bool is_bs = spec->use.is_base_station;
    const char *record = cli_value(self->arguments, CLI_RECORD);
    const wr_sigmf_header header = {
        .centre_hz = spec->use.address.kind == WR_RADIO_UHD ? scenario->radio.usrp.frequency_hz : 0,
        .description =
            is_bs ? "What a wirange base station received" : "What wirange's stations received",
    };
    return cli_open_log(self->arguments, scenario, is_bs ? WR_LOG_BS : WR_LOG_MS, &self->log,
                        error) &&
           cli_open_capture(self->arguments, scenario, &spec->capture, error) &&
           (record == NULL || (spec->recording = wr_scenario_recording_open(
                                   record, scenario, header, error)) != NULL);
}

static bool take_events(session *self, wr_error *error)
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
static bool advance(session *self, wr_error *error)
{
    wr_error later;
    const bool has_advanced = wr_trial_advance(&self->live->trial, error);
    return take_events(self, has_advanced ? error : &later) && has_advanced;
}

static bool follow(session *self, wr_error *error)
{
    wr_trial *trial = &self->live->trial;
    bool is_sound = true;
    self->report = cli_link_report_begin(self->live);
    while (is_sound && !trial->is_over) {
        trial->should_stop = *self->supervision.stop;
        is_sound = advance(self, error);
        cli_link_report_update(&self->report);
    }
    /* A radio or a capture that fails leaves a whole log of what went before. */
    wr_error later;
    trial->should_stop = true;
    while (!trial->is_over && advance(self, &later)) {
    }
    cli_link_report_end(&self->report);
    return is_sound &&
           wr_totals_add(&self->totals, wr_accumulator_result(self->accumulator), error);
}

/* The radio opens first, so that one that is missing or refuses leaves no files behind. */
static bool assemble(session *self, wr_error *error)
{
    wr_live_spec *spec = &self->spec;
    const wr_scenario *scenario = spec->scenario;
    const bool is_bs = spec->use.is_base_station;
    wr_radio_address *address = &spec->use.address;
    if (!cli_radio_address(self->arguments, address, error) ||
        !cli_count(self->arguments, CLI_PEERS, 0, 1000, &spec->use.peers, error) ||
        !cli_supervise_radio(self->arguments, &self->supervision, error) ||
        !cli_check_run_outputs(self->arguments, scenario,
                               address->kind == WR_RADIO_SIGMF ? address->target : NULL, error)) {
        return false;
    }
    spec->threads = self->supervision.jobs;
    self->lines.lag_frames = 2 * (int64_t)scenario->cell.latency_frames;
    wr_totals_expect(&self->totals, scenario, is_bs ? WR_SAW_BASE_STATION : WR_SAW_STATIONS);
    return (spec->radio = wr_live_radio_open(scenario, &spec->use, error)) != NULL &&
           open_outputs(self, error) &&
           (self->accumulator = wr_accumulator_create(scenario, wr_slicing_for_intervals(scenario),
                                                      error)) != NULL &&
           (self->live = (is_bs ? wr_live_bs_create : wr_live_ms_create)(spec, error)) != NULL;
}

static bool run_session(session *self, wr_error *error)
{
    bool has_run = assemble(self, error) && follow(self, error);
    /* The first failure is the one to report. */
    wr_error later;
    has_run &= wr_log_writer_close(self->log, has_run ? error : &later);
    has_run &= wr_capture_close(self->spec.capture, has_run ? error : &later);
    has_run &= wr_sigmf_writer_close(self->spec.recording, has_run ? error : &later);
    if (has_run) {
        wr_summary summary;
        wr_summarise(&self->totals, &summary);
        has_run = cli_link_report_print(&self->report, self->arguments, &summary, error);
    }
    wr_radio_close(self->spec.radio);
    wr_trial_destroy(self->live != NULL ? &self->live->trial : NULL);
    wr_histogram_free(&self->report.frame_us);
    wr_accumulator_destroy(self->accumulator);
    wr_totals_free(&self->totals);
    wr_log_lines_free(&self->lines);
    return has_run;
}

static bool run_end(const cli_arguments *arguments, bool is_base_station, wr_error *error)
{
    wr_scenario scenario;
    session self = {.arguments = arguments,
                    .spec = {.scenario = &scenario, .use.is_base_station = is_base_station}};
    const bool has_run = cli_load_radio_scenario(arguments, !is_base_station, &scenario, error) &&
                         run_session(&self, error);
    wr_scenario_free(&scenario);
    return has_run;
}

static bool run_bs(const cli_arguments *arguments, wr_error *error)
{
    return run_end(arguments, true, error);
}

static bool run_ms(const cli_arguments *arguments, wr_error *error)
{
    return run_end(arguments, false, error);
}

const cli_command cli_bs = {
    .name = "bs",
    .operands = "SCENARIO",
    .least_operands = 1,
    .most_operands = 1,
    .summary = "run the base station on a radio",
    .details = "Runs the scenario's cell with phy = full, for its duration or until Ctrl-C. On\n"
               "ZeroMQ it binds, and keeps to real time; with --peers it runs as fast as they\n"
               "do, and without a duration ends when they have left. 'wirange keys radio' lists\n"
               "the radio's settings.",
    .options = {CLI_RADIO, CLI_PEERS, CLI_SET, CLI_SEED, CLI_JOBS, CLI_JSON, CLI_LOG, CLI_PCAP,
                CLI_RECORD, CLI_FORCE},
    .run = run_bs,
};

const cli_command cli_ms = {
    .name = "ms",
    .operands = "SCENARIO",
    .least_operands = 1,
    .most_operands = 1,
    .summary = "run the stations on a radio",
    .details = "Finds the cell, and from then on runs all the scenario's stations through one\n"
               "radio. Give each process in a cell its own --seed, from which its MAC addresses\n"
               "follow. 'wirange stats' joins the logs of both ends.",
    .options = {CLI_RADIO, CLI_SET, CLI_SEED, CLI_JSON, CLI_LOG, CLI_PCAP, CLI_RECORD, CLI_FORCE},
    .run = run_ms,
};
