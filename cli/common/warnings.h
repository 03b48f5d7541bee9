/* Warnings of a run that is valid, but unlikely to be what was meant. */
#ifndef WR_CLI_COMMON_WARNINGS_H
#define WR_CLI_COMMON_WARNINGS_H

#include "analysis/stats/summary.h"
#include "analysis/sweep/sweep.h"
#include "cli/common/command.h"

/* Stations that cannot send their follow-up codes where ranging.follow_up says. True if any. */
bool cli_warn_of_follow_up(const wr_scenario *scenario);

/* Places and losses that this phy ignores, and stations beyond the detector's radius. Likewise. */
bool cli_warn_of_geography(const wr_scenario *scenario);

/* Those, a --set that changes nothing, or a group that never arrives. */
void cli_warn_of_scenario(const cli_arguments *arguments, const wr_scenario *scenario);

/* A --vary that changes nothing at any point, and the first point that draws each of the first two
 * warnings. The sweep must have been planned. */
void cli_warn_of_sweep(const wr_sweep *sweep);

/* The warnings that a sweep's rows carry, each kind once. */
bool cli_warn_of_rows(const wr_sweep_table *table, wr_error *error);

void cli_warn_if_empty(const wr_scenario *scenario, const wr_summary *summary);

#endif
