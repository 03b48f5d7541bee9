/* The rules between keys. Each key's own range is in the key table. */
#ifndef WR_EMU_SCENARIO_RULES_RULES_H
#define WR_EMU_SCENARIO_RULES_RULES_H

#include "emu/scenario/settings.h"

/* The message points at the setting to blame, and says what to do. */
bool wr_scenario_obeys_rules(const wr_scenario *scenario, const wr_settings *settings,
                             bool needs_stations, wr_error *error);

#endif
