/* Messages, progress, Ctrl-C and standard output. */
#ifndef WR_CLI_COMMON_TERMINAL_H
#define WR_CLI_COMMON_TERMINAL_H

#include "analysis/stats/summary.h"
#include "cli/common/command.h"
#include "util/job.h"
#include "util/json.h"

/* One line on standard error. Control characters, as from a damaged file, show as '?'. */
void cli_say(const char *format, ...) WR_PRINTF(1);

/* Takes --jobs, draws a progress bar if standard error is a terminal, and turns Ctrl-C
 * or SIGTERM into a request to stop. */
bool cli_job_options(const cli_arguments *arguments, wr_job_options *job_options, wr_error *error);
void cli_end_progress(void);

/* Fails if such a request came. */
bool cli_ran_to_end(const char *what_is_left, wr_error *error);

/* Prints the object, and frees it. */
bool cli_print_json(wr_json *json, wr_error *error);

/* On standard error, if the summary has one of that kind. */
void cli_print_warning(const wr_summary *summary, wr_warning_kind kind);

/* After the results, so that they are the last thing on a terminal. */
void cli_print_warnings(const wr_summary *summary);

/* As a table, or as --json or --csv ask, and then its warnings. */
bool cli_print_summary(const cli_arguments *arguments, const wr_summary *summary, wr_error *error);

/* A reader that closed the pipe needs no message, so that failure has none. */
bool cli_flush_output(wr_error *error);

#endif
