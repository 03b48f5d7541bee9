/* `wirange run`: runs the trials of a scenario, and prints their summary. */
#include "analysis/stats/experiment.h"
#include "analysis/stats/render.h"
#include "cli/common/front_end_report.h"
#include "cli/common/inputs.h"
#include "cli/common/outputs.h"
#include "cli/common/terminal.h"
#include "cli/common/trace.h"
#include "cli/common/warnings.h"

static bool can_have_outputs(const cli_arguments *arguments, const wr_scenario *scenario,
                             wr_error *error)
{
    const bool records = cli_value(arguments, CLI_RECORD) != NULL;
    const bool captures = cli_value(arguments, CLI_PCAP) != NULL;
    if (captures && scenario->phy != WR_PHY_FULL) {
        return wr_fail(error, WR_BAD_INPUT,
                       "--pcap needs real MAC frames, and this phy has none; add --set phy=full");
    }
    if (records && scenario->phy < WR_PHY_RANGING) {
        return wr_fail(error, WR_BAD_INPUT,
                       "--record needs samples, and this phy has none; add --set phy=ranging");
    }
    return !(records || captures) || scenario->trials == 1 ||
           wr_fail(error, WR_BAD_INPUT, "--%s takes one trial; add --trials 1",
                   captures ? "pcap" : "record");
}

static bool can_trace(const cli_trace *trace, const wr_scenario *scenario, wr_error *error)
{
    if (trace->station == NULL) {
        return true;
    }
    if (scenario->phy == WR_PHY_NONE) {
        return wr_fail(
            error, WR_BAD_INPUT,
            "--trace-station needs stations, and phy = none has only calls; add --set phy=ideal");
    }
    return scenario->trials == 1 ||
           wr_fail(error, WR_BAD_INPUT, "--trace-station takes one trial; add --trials 1");
}

static bool open_outputs(const cli_arguments *arguments, wr_experiment *experiment,
                         wr_recorder *recorder, wr_error *error)
{
    const wr_scenario *scenario = experiment->scenario;
    const char *record = cli_value(arguments, CLI_RECORD);
    experiment->outputs.recorder = record != NULL ? recorder : NULL;
    return can_have_outputs(arguments, scenario, error) &&
           cli_check_run_outputs(arguments, scenario, NULL, error) &&
           cli_open_log(arguments, scenario, WR_LOG_LOOPBACK, &experiment->log, error) &&
           cli_open_capture(arguments, scenario, &experiment->outputs.capture, error) &&
           (record == NULL ||
            wr_trial_recorder_open(recorder, record, scenario, cli_records_ci16(arguments), error));
}

static bool print_results(const cli_arguments *arguments, const wr_summary *summary,
                          const wr_link_flaws *flaws, wr_error *error)
{
    if (!(wr_has_flaws(&flaws->bs) || wr_has_flaws(&flaws->ms)) ||
        cli_value(arguments, CLI_CSV) != NULL) {
        return cli_print_summary(arguments, summary, error);
    }
    bool was_printed = true;
    if (cli_value(arguments, CLI_JSON) != NULL) {
        wr_json json = wr_json_begin(WR_JSON_INDENTED);
        wr_render_json(&json, summary);
        cli_front_end_json(&json, CLI_AT_BS, &flaws->bs);
        cli_front_end_json(&json, CLI_AT_MS, &flaws->ms);
        was_printed = cli_print_json(&json, error);
    } else {
        wr_render_table(stdout, summary);
        putchar('\n');
        cli_front_end_line(CLI_AT_BS, &flaws->bs);
        cli_front_end_line(CLI_AT_MS, &flaws->ms);
    }
    cli_print_warnings(summary);
    return was_printed;
}

static bool run_scenario(const cli_arguments *arguments, const wr_scenario *scenario,
                         wr_error *error)
{
    wr_link_flaws flaws = {0};
    wr_experiment experiment = {.scenario = scenario, .outputs.flaws = &flaws};
    wr_recorder recorder = {0};
    wr_summary summary = {0};
    cli_trace trace = {0};
    cli_warn_of_scenario(arguments, scenario);
    bool has_run =
        cli_job_options(arguments, &experiment.job_options, error) &&
        cli_trace_open(&trace, arguments, scenario, &experiment.outputs.observer, error) &&
        can_trace(&trace, scenario, error) &&
        open_outputs(arguments, &experiment, &recorder, error) &&
        wr_experiment_run(&experiment, &summary, error);
    cli_end_progress();
    /* The first failure is the one to report. */
    wr_error later;
    has_run &= wr_log_writer_close(experiment.log, has_run ? error : &later);
    has_run &= wr_capture_close(experiment.outputs.capture, has_run ? error : &later);
    has_run &= wr_recorder_close(&recorder, has_run ? error : &later);
    if (has_run) {
        cli_trace_finish(&trace);
        cli_warn_of_recording(&recorder);
        cli_warn_if_empty(scenario, &summary);
    }
    has_run = has_run && print_results(arguments, &summary, &flaws, error) &&
              (!summary.was_interrupted || cli_ran_to_end("the results cover what had run", error));
    wr_summary_free(&summary);
    return has_run;
}

static bool run(const cli_arguments *arguments, wr_error *error)
{
    return cli_with_scenario(arguments, run_scenario, error);
}

const cli_command cli_run = {
    .name = "run",
    .operands = "SCENARIO",
    .least_operands = 1,
    .most_operands = 1,
    .summary = "emulate a cell and its stations, without radios",
    .details = "Runs the scenario's trials and prints their summary. Ctrl-C ends the run early,\n"
               "with a valid log and the summary so far.",
    .options = {CLI_SET, CLI_SEED, CLI_TRIALS, CLI_JOBS, CLI_JSON, CLI_CSV, CLI_LOG, CLI_PCAP,
                CLI_RECORD, CLI_RECORD_FORMAT, CLI_FORCE, CLI_TRACE_STATION},
    .run = run,
};
