/* Messages, progress, Ctrl-C and standard output. */
#ifndef WR_CLI_TERMINAL_H
#define WR_CLI_TERMINAL_H

#include "analysis/summary.h"
#include "cli/command.h"
#include "util/crew.h"
#include "util/json.h"

/* One line on standard error. Control characters, as from a damaged file, show as '?'. */
void cli_say(const char *format, ...) WR_PRINTF(1);

/* Takes --jobs, draws a progress bar if standard error is a terminal, and turns Ctrl-C
 * or SIGTERM into a request to stop. */
bool cli_supervise(const cli_arguments *arguments, wr_supervision *supervision, wr_error *error);
void cli_end_progress(void);

/* Fails if such a request came. */
bool cli_ran_to_end(const char *what_is_left, wr_error *error);

/* Prints the object, and frees it. */
bool cli_print_json(wr_json *json, wr_error *error);

/* As a table, or as --json or --csv ask. */
bool cli_print_summary(const cli_arguments *arguments, const wr_summary *summary, wr_error *error);

/* A reader that closed the pipe needs no message, so that failure has none. */
bool cli_flush_output(wr_error *error);

#endif
