/* Reading the logs that a command names, with the warnings that they deserve. */
#ifndef WR_CLI_LOGS_H
#define WR_CLI_LOGS_H

#include "analysis/replay.h"
#include "cli/command.h"

/* Pools the logs into `replay`. `scenario_text`, if not NULL, gets that of the first, to free. */
bool cli_replay_logs(const char *const *paths, size_t count, wr_replay *replay,
                     char **scenario_text, wr_error *error);

#endif
