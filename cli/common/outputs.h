/* The files that a command writes: none may replace an input, another output or, without --force,
 * an earlier result. A NULL path is no output, and `scenario` may be NULL. */
#ifndef WR_CLI_COMMON_OUTPUTS_H
#define WR_CLI_COMMON_OUTPUTS_H

#include "cli/common/command.h"
#include "log/writer.h"
#include "mac/codec/capture.h"
#include "recording/recorder.h"

bool cli_check_not_input(const cli_arguments *arguments, const wr_scenario *scenario,
                         const char *path, wr_error *error);
bool cli_check_output(const cli_arguments *arguments, const wr_scenario *scenario, const char *path,
                      wr_error *error);

/* Checks --log, --pcap and --record together. `played` names a recording that is read, or
 * is NULL. */
bool cli_check_run_outputs(const cli_arguments *arguments, const wr_scenario *scenario,
                           const char *played, wr_error *error);

/* After that check. Each leaves its result NULL if its option was not given. */
bool cli_open_log(const cli_arguments *arguments, const wr_scenario *scenario, wr_log_role role,
                  wr_log_writer **log, wr_error *error);
bool cli_open_capture(const cli_arguments *arguments, const wr_scenario *scenario,
                      wr_capture **capture, wr_error *error);

bool cli_records_ci16(const cli_arguments *arguments);

/* Once it is closed: warns if its samples did not fit ci16. */
void cli_warn_of_recording(const wr_recorder *recorder);

#endif
