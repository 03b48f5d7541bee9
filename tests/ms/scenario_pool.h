/* A pool of stations with no base station, for tests that write the downlink themselves. */
#ifndef WR_TESTS_MS_SCENARIO_POOL_H
#define WR_TESTS_MS_SCENARIO_POOL_H

#include "bs/strategy.h"
#include "ms/pool.h"
#include "tests/support/scenarios.h"

/* Sets `downlink` to the UCD and the regions that the scenario's base station would advertise. */
static inline wr_ms_pool *scenario_pool(const char *text, wr_events *events, wr_downlink *downlink)
{
    wr_scenario scenario = scenario_of(text);
    const wr_ms_config config = wr_scenario_ms(&scenario);
    const wr_bs_config bs = wr_scenario_bs(&scenario);
    wr_scenario_free(&scenario);
    wr_strategy strategy;
    wr_strategy_build(&strategy, &bs, &bs.priority);
    *downlink = (wr_downlink){
        .has_ucd = true, .ucd = strategy.ucd, .map = {.regions = strategy.usual.regions}};
    return wr_ms_pool_create(&config, events, &(wr_error){0});
}

#endif
