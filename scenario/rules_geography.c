#include <math.h>

#include "scenario/geography.h"
#include "scenario/rule_context.h"

/* The model was fitted up to 2 GHz. It is commonly stretched over the bands of 802.16e. */
static const double COST231_LOWEST_HZ = 1500e6;
static const double COST231_HIGHEST_HZ = 3800e6;

bool wr_validate_geography(wr_rule_context at)
{
    const wr_scenario *scenario = at.scenario;
    const double carrier_hz = scenario->channel.carrier_hz;
    at.section = WR_SECTION_CHANNEL;
    if (!wr_rule(&at,
                 scenario->channel.path_loss != WR_PATH_LOSS_COST231 ||
                     (carrier_hz >= COST231_LOWEST_HZ && carrier_hz <= COST231_HIGHEST_HZ),
                 "path_loss carrier", "path_loss = cost231 needs a carrier from %gMHz to %gMHz",
                 COST231_LOWEST_HZ / 1e6, COST231_HIGHEST_HZ / 1e6)) {
        return false;
    }
    /* Any farther, and a code would be taken for that of a near station, a whole period later. */
    const double largest_radius_m = wr_key_find(WR_SECTION_CELL, "radius")->max;
    at.section = WR_SECTION_STATIONS;
    for (size_t i = 0; scenario->phy >= WR_PHY_RANGING && i < scenario->groups.count; i++) {
        const wr_group *group = &scenario->groups.items[i];
        const double farthest_m = wr_farthest_m(scenario, &group->area);
        at.title = group->name.text;
        if (!wr_rule(&at, farthest_m <= largest_radius_m, "x y spread",
                     "with a spread of %.0fm they are up to %.0fm away, and the limit is %.0fm "
                     "unless phy is ideal",
                     wr_spread_m(scenario, &group->area), ceil(farthest_m), largest_radius_m)) {
            return false;
        }
    }
    return true;
}
