/* Reading the logs that a command names, with the warnings that they deserve. */
#ifndef WR_CLI_LOGS_H
#define WR_CLI_LOGS_H

#include "analysis/replay.h"
#include "cli/command.h"

/* Joins the logs of one link's ends. Fails for any other mixture. */
bool cli_replay_joined(wr_log_reader *const *logs, size_t count, wr_replay *replay,
                       wr_error *error);

/* Joins the logs if any is of stations alone, and else pools their trials. */
bool cli_replay_logs(const char *const *paths, size_t count, wr_replay *replay, wr_error *error);

#endif
