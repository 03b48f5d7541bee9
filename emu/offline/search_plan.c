#include "emu/offline/search_plan.h"

#include "bs/controller.h"

void wr_scenario_layout_init(wr_scenario_layout *layout, const wr_bs_config *config)
{
    layout->is_varying = wr_controller_ops_of(config->control)->decide != NULL;
    wr_strategy_build(&layout->strategy, config,
                      layout->is_varying ? &(wr_priority){0} : &config->priority);
}

wr_code_group wr_ucd_all_codes(const wr_ucd *ucd)
{
    wr_code_group all = {.first = ucd->groups[WR_FOR_INITIAL].first};
    for (int purpose = 0; purpose < WR_PURPOSE_COUNT; purpose++) {
        all.count += (uint16_t)(ucd->groups[purpose].count + ucd->emergency[purpose].count);
    }
    return all;
}

static wr_ranging_search search_in(const wr_scenario_layout *scenario, const wr_known_layout *air,
                                   const wr_opportunity *opportunity)
{
    if (air->ucd != NULL && air->is_own) {
        /* No broadcast says where stations send their follow-up codes. This rule covers both. */
        const wr_strategy heard = {.ucd = *air->ucd, .follow_up = WR_FOLLOW_UP_PERIODIC};
        return wr_strategy_search(&heard, opportunity);
    }
    if (air->map == NULL && air->ucd == NULL && !scenario->is_varying) {
        return wr_strategy_search(&scenario->strategy, opportunity);
    }
    /* This frame's zones and groups are not known, so any of the cell's codes may be anywhere. */
    const wr_ucd *ucd = air->ucd != NULL ? air->ucd : &scenario->strategy.ucd;
    wr_ranging_search search = {.place = opportunity->place};
    wr_code_set_add_group(&search.codes, wr_ucd_all_codes(ucd), opportunity->place.method);
    return search;
}

static bool is_same_run(wr_code_group a, wr_code_group b)
{
    return a.count == b.count && (a.count == 0 || a.first == b.first);
}

static bool has_same_codes(const wr_scenario_layout *scenario, const wr_ucd *ucd)
{
    const wr_ucd *expected = &scenario->strategy.ucd;
    bool is_same = is_same_run(wr_ucd_all_codes(expected), wr_ucd_all_codes(ucd));
    for (int purpose = 0; purpose < WR_PURPOSE_COUNT && !scenario->is_varying; purpose++) {
        is_same &= is_same_run(expected->groups[purpose], ucd->groups[purpose]) &&
                   is_same_run(expected->emergency[purpose], ucd->emergency[purpose]);
    }
    return is_same;
}

static bool has_same_opportunities(const wr_ranging_plan *a, const wr_ranging_plan *b,
                                   bool compares_zones)
{
    bool is_same = a->count == b->count;
    for (uint32_t i = 0; is_same && i < a->count; i++) {
        const wr_opportunity *x = &a->opportunities[i];
        const wr_opportunity *y = &b->opportunities[i];
        is_same = x->place.symbol == y->place.symbol &&
                  x->place.subchannel == y->place.subchannel &&
                  x->place.method == y->place.method && (!compares_zones || x->zone == y->zone);
    }
    return is_same;
}

void wr_plan_searches(wr_search_plan *plan, const wr_scenario_layout *scenario,
                      const wr_known_layout *air, const wr_recorded_frame *frame)
{
    const wr_frame_broadcast *broadcast = &frame->broadcast;
    const int64_t number = broadcast->has_number ? broadcast->number : frame->index;
    const wr_ranging_plan *expected = &wr_strategy_layout(&scenario->strategy, number)->plan;
    wr_ranging_plan layout = *expected;
    plan->perm_base = scenario->strategy.ucd.perm_base;
    plan->differing_parts = 0;
    if (air->map != NULL) {
        wr_ranging_plan_expand(&layout, &air->map->regions);
        const bool knows_zones =
            broadcast->has_map && broadcast->has_number && !scenario->is_varying;
        plan->differing_parts |=
            has_same_opportunities(expected, &layout, knows_zones) ? 0 : WR_LAYOUT_REGIONS;
    }
    if (air->ucd != NULL) {
        plan->differing_parts |= air->ucd->perm_base == plan->perm_base ? 0 : WR_LAYOUT_PERM_BASE;
        plan->differing_parts |= has_same_codes(scenario, air->ucd) ? 0 : WR_LAYOUT_CODES;
        plan->perm_base = air->ucd->perm_base;
    }
    plan->count = 0;
    for (uint32_t i = 0; i < layout.count; i++) {
        const wr_ranging_place place = layout.opportunities[i].place;
        if ((size_t)(place.symbol + wr_ranging_symbols(place.method)) * WR_SYMBOL_SAMPLES <=
            frame->uplink_count) {
            plan->searches[plan->count++] = search_in(scenario, air, &layout.opportunities[i]);
        }
    }
}
