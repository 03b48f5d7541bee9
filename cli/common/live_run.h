/* What `bs` and `ms` share: one trial on a radio, with its log, capture, recording and summary. */
#ifndef WR_CLI_COMMON_LIVE_RUN_H
#define WR_CLI_COMMON_LIVE_RUN_H

#include "cli/common/command.h"

/* Runs the base station, or else the stations, of the scenario that the first operand names. */
bool cli_run_live(const cli_arguments *arguments, bool is_base_station, wr_error *error);

#endif
