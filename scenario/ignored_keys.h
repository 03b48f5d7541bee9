/* Settings that are valid but change nothing, which would pass for settings that do not matter. */
#ifndef WR_SCENARIO_IGNORED_KEYS_H
#define WR_SCENARIO_IGNORED_KEYS_H

#include "scenario/scenario.h"

/* Why a loopback run of the scenario ignores a KEY or KEY=VALUE, as in "phy is none"; else NULL. */
const char *wr_scenario_why_ignored(const wr_scenario *scenario, const char *change);

/* True if the group starts only after the trial has ended. */
bool wr_group_comes_too_late(const wr_scenario *scenario, const wr_group *group);

#endif
