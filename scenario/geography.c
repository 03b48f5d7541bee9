#include "scenario/geography.h"

#include <math.h>

bool wr_scenario_has_losses(const wr_scenario *scenario)
{
    bool has_losses =
        scenario->channel.path_loss != WR_PATH_LOSS_NONE || scenario->channel.shadowing_db > 0;
    for (size_t i = 0; i < scenario->groups.count; i++) {
        has_losses |= scenario->groups.items[i].area.extra_loss_db > 0;
    }
    return has_losses;
}

bool wr_scenario_has_places(const wr_scenario *scenario)
{
    bool has_places = false;
    for (size_t i = 0; i < scenario->groups.count; i++) {
        const wr_group_area *area = &scenario->groups.items[i].area;
        has_places |= area->x_m != 0 || area->y_m != 0 || area->spread_m != WR_REAL_AUTO;
    }
    return has_places;
}

double wr_farthest_m(const wr_scenario *scenario, const wr_group_area *area)
{
    return hypot(area->x_m, area->y_m) + wr_spread_m(scenario, area);
}
