/* What a scenario says of where its stations are. */
#ifndef WR_SCENARIO_GEOGRAPHY_H
#define WR_SCENARIO_GEOGRAPHY_H

#include "scenario/scenario.h"

/* Path loss, shadowing or an extra loss. Only then do stations have a power limit. */
bool wr_scenario_has_losses(const wr_scenario *scenario);

/* Whether any group has a centre or a spread of its own. */
bool wr_scenario_has_places(const wr_scenario *scenario);

static inline double wr_spread_m(const wr_scenario *scenario, const wr_group_area *area)
{
    return area->spread_m == WR_REAL_AUTO ? scenario->cell.radius_m : area->spread_m;
}

/* From the base station to the far edge of a group's disc. */
double wr_farthest_m(const wr_scenario *scenario, const wr_group_area *area);

#endif
