#include <string.h>

#include "analysis/experiment.h"
#include "cli/inputs.h"
#include "cli/terminal.h"
#include "phy/radio/sigmf.h"
#include "util/output.h"

static bool check_recording(const cli_arguments *arguments, const wr_scenario *scenario,
                            const char *base, wr_error *error)
{
    if (scenario->phy < WR_PHY_RANGING) {
        return wr_fail(error, WR_BAD_INPUT,
                       "--record needs samples, and this phy has none; add --set phy=ranging");
    }
    if (scenario->trials > 1) {
        return wr_fail(error, WR_BAD_INPUT, "--record takes one trial; add --trials 1");
    }
    wr_sigmf_paths paths;
    return wr_sigmf_paths_of(base, &paths, error) &&
           cli_check_output(arguments, scenario, paths.meta, error) &&
           cli_check_output(arguments, scenario, paths.data, error);
}

static bool check_capture(const cli_arguments *arguments, const wr_scenario *scenario,
                          const char *path, wr_error *error)
{
    if (scenario->phy != WR_PHY_FULL) {
        return wr_fail(error, WR_BAD_INPUT,
                       "--pcap needs real MAC frames, and this phy has none; add --set phy=full");
    }
    if (scenario->trials > 1) {
        return wr_fail(error, WR_BAD_INPUT, "--pcap takes one trial; add --trials 1");
    }
    const char *log = cli_value(arguments, CLI_LOG);
    if (log != NULL && (strcmp(log, path) == 0 || wr_is_same_file(log, path))) {
        return wr_fail(error, WR_BAD_INPUT, "%s: --log and --pcap need a file each", path);
    }
    return cli_check_output(arguments, scenario, path, error);
}

static bool open_outputs(const cli_arguments *arguments, wr_experiment *experiment,
                         wr_recorder *recorder, wr_error *error)
{
    const wr_scenario *scenario = experiment->scenario;
    const char *log = cli_value(arguments, CLI_LOG);
    const char *record = cli_value(arguments, CLI_RECORD);
    const char *pcap = cli_value(arguments, CLI_PCAP);
    if (!cli_check_output(arguments, scenario, log, error) ||
        (pcap != NULL && !check_capture(arguments, scenario, pcap, error)) ||
        (record != NULL && !check_recording(arguments, scenario, record, error))) {
        return false;
    }
    experiment->outputs.recorder = record != NULL ? recorder : NULL;
    return (log == NULL ||
            (experiment->log = wr_log_writer_open(log, true, scenario, error)) != NULL) &&
           (pcap == NULL || (experiment->outputs.capture = wr_capture_open(
                                 pcap, true, wr_numerology_of(scenario->cell.bandwidth),
                                 WR_EMULATED_ORIGIN_US, error)) != NULL) &&
           (record == NULL || wr_recorder_open(recorder, record, scenario, error));
}

static bool run_scenario(const cli_arguments *arguments, const wr_scenario *scenario,
                         wr_error *error)
{
    wr_experiment experiment = {.scenario = scenario};
    wr_recorder recorder = {0};
    wr_summary summary;
    bool has_run = cli_supervise(arguments, &experiment.supervision, error) &&
                   open_outputs(arguments, &experiment, &recorder, error) &&
                   wr_experiment_run(&experiment, &summary, error);
    cli_end_progress();
    /* The first failure is the one to report. */
    wr_error later;
    has_run &= wr_log_writer_close(experiment.log, has_run ? error : &later);
    has_run &= wr_capture_close(experiment.outputs.capture, has_run ? error : &later);
    has_run &= wr_recorder_close(&recorder, has_run ? error : &later);
    return has_run && cli_print_summary(arguments, &summary, error) &&
           (!summary.was_interrupted || cli_ran_to_end("the results cover what had run", error));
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
    .details =
        "Runs the scenario's trials and prints their summary. Ctrl-C ends the run early, with a\n"
        "valid log and the summary so far.",
    .options = {CLI_SET, CLI_SEED, CLI_TRIALS, CLI_JOBS, CLI_JSON, CLI_CSV, CLI_LOG, CLI_PCAP,
                CLI_RECORD, CLI_FORCE},
    .run = run,
};
