/* The rules between keys. Each key's own range is in the key table. */
#ifndef WR_SCENARIO_RULES_H
#define WR_SCENARIO_RULES_H

#include "scenario/settings.h"

/* The message points at the setting to blame, and says what to do. */
bool wr_scenario_validate(const wr_scenario *scenario, const wr_settings *settings,
                          bool needs_stations, wr_error *error);

#endif
