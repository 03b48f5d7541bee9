/* Reads the logs that a command names, and warns of those that are cut off or do not match. */
#ifndef WR_CLI_COMMON_LOGS_H
#define WR_CLI_COMMON_LOGS_H

#include "analysis/stats/replay.h"
#include "cli/common/command.h"

/* Joins the logs of one base station and its stations. Fails for any other mixture. */
bool cli_replay_joined(wr_log_reader *const *logs, size_t count, wr_replay *replay,
                       wr_error *error);

/* Joins the logs if any is of stations alone, and else pools their trials. */
bool cli_replay_logs(const char *const *paths, size_t count, wr_replay *replay, wr_error *error);

#endif
