#include "cli/common/outputs.h"

#include <inttypes.h>
#include <string.h>

#include "cli/common/terminal.h"
#include "recording/container.h"
#include "util/output.h"

bool cli_check_not_input(const cli_arguments *arguments, const wr_scenario *scenario,
                         const char *path, wr_error *error)
{
    if (path == NULL) {
        return true;
    }
    if (strcmp(path, "-") == 0) {
        return wr_fail(error, WR_BAD_INPUT,
                       "expected a file name, not '-': standard output is for the results");
    }
    bool is_input = false;
    for (size_t i = 0; i < arguments->operands.count; i++) {
        is_input |= wr_is_same_file(path, arguments->operands.items[i]);
    }
    for (size_t i = 0; scenario != NULL && i < scenario->groups.count; i++) {
        const char *trace = scenario->groups.items[i].trace_path;
        is_input |= trace != NULL && wr_is_same_file(path, trace);
    }
    if (is_input) {
        return wr_fail(error, WR_BAD_INPUT,
                       "%s: is an input of this command, and will not be overwritten", path);
    }
    return true;
}

bool cli_check_output(const cli_arguments *arguments, const wr_scenario *scenario, const char *path,
                      wr_error *error)
{
    return cli_check_not_input(arguments, scenario, path, error) &&
           (path == NULL || wr_output_check(path, cli_value(arguments, CLI_FORCE) != NULL, error));
}

static wr_sample_format record_format(const cli_arguments *arguments)
{
    const char *name = cli_value(arguments, CLI_RECORD_FORMAT);
    wr_sample_format format = WR_FORMAT_CF32;
    return name == NULL || wr_sample_format_parse(name, &format, &(wr_error){0})
               ? format
               : WR_FORMAT_UNSTATED;
}

bool cli_records_ci16(const cli_arguments *arguments)
{
    return record_format(arguments) == WR_FORMAT_CI16;
}

static bool check_record_format(const cli_arguments *arguments, wr_error *error)
{
    const char *name = cli_value(arguments, CLI_RECORD_FORMAT);
    if (name != NULL && cli_value(arguments, CLI_RECORD) == NULL) {
        return wr_fail(error, WR_BAD_INPUT, "--record-format needs --record");
    }
    return record_format(arguments) == WR_FORMAT_CF32 || cli_records_ci16(arguments) ||
           wr_fail(error, WR_BAD_INPUT, "--record-format: expected cf32 or ci16, not '%s'", name);
}

void cli_warn_of_recording(const wr_recorder *recorder)
{
    /* Noise that peaks here is less than 30 dB above the rounding. */
    enum { FAINT_STEPS = 40 };
    if (recorder->fit.clipped_count > 0) {
        cli_say("warning: %" PRIu64 " recorded samples were clipped to fit ci16; cf32 keeps them",
                recorder->fit.clipped_count);
    } else if (recorder->fit.peak_steps > 0 && recorder->fit.peak_steps < FAINT_STEPS) {
        cli_say("warning: the recording is so faint that rounding to ci16 adds noise; use cf32");
    }
}

bool cli_check_run_outputs(const cli_arguments *arguments, const wr_scenario *scenario,
                           const char *played, wr_error *error)
{
    enum { FIRST_OUTPUT = 2 };
    const char *record = cli_value(arguments, CLI_RECORD);
    wr_sigmf_paths read = {"", ""};
    wr_sigmf_paths written = {"", ""};
    if (!check_record_format(arguments, error) ||
        (played != NULL && !wr_container_files(played, &read, error)) ||
        (record != NULL && !wr_sigmf_paths_of(record, &written, error))) {
        return false;
    }
    const char *paths[] = {read.data,
                           read.meta,
                           cli_value(arguments, CLI_LOG),
                           cli_value(arguments, CLI_PCAP),
                           record != NULL ? written.meta : NULL,
                           record != NULL ? written.data : NULL};
    for (size_t i = FIRST_OUTPUT; i < WR_COUNT_OF(paths); i++) {
        for (size_t other = 0; paths[i] != NULL && other < i; other++) {
            if (paths[other] != NULL && wr_is_same_file(paths[i], paths[other])) {
                return wr_fail(error, WR_BAD_INPUT,
                               "%s: is named twice, and its uses need a file each", paths[i]);
            }
        }
        if (!cli_check_output(arguments, scenario, paths[i], error)) {
            return false;
        }
    }
    return true;
}

bool cli_open_log(const cli_arguments *arguments, const wr_scenario *scenario, wr_log_role role,
                  wr_log_writer **log, wr_error *error)
{
    const char *path = cli_value(arguments, CLI_LOG);
    return path == NULL || (*log = wr_log_writer_open(path, role, scenario, error)) != NULL;
}

/* Every capture is timed by the cell's frames, so that those of `bs` and `ms` can be merged. */
bool cli_open_capture(const cli_arguments *arguments, const wr_scenario *scenario,
                      wr_capture **capture, wr_error *error)
{
    const char *path = cli_value(arguments, CLI_PCAP);
    return path == NULL ||
           (*capture = wr_capture_open(path, true, wr_numerology_of(scenario->cell.bandwidth),
                                       WR_EMULATED_ORIGIN_US, error)) != NULL;
}
