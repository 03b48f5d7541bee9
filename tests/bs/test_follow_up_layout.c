/* Random cells: what a station may send after "continue", the base station must hear and read. */
#include <stdio.h>

#include "bs/strategy.h"
#include "tests/support/scenarios.h"

enum { CELLS = 1500, FRAMES = 10 };

static const char *one_of(wr_rng *rng, const char *const *words, uint32_t count)
{
    return words[wr_rng_below(rng, count)];
}
#define ONE_OF(...)                                                                                \
    one_of(rng, (const char *const[]){__VA_ARGS__},                                                \
           WR_COUNT_OF(((const char *const[]){__VA_ARGS__})))

static bool load_cell(const char *text, const char *rule, wr_bs_config *config)
{
    const wr_scenario_source source = {
        .text = text, .changes = &rule, .change_count = 1, .needs_no_stations = true};
    wr_scenario scenario;
    const bool is_valid = wr_scenario_load(&scenario, &source, &(wr_error){0});
    if (is_valid) {
        *config = wr_scenario_bs(&scenario);
    }
    wr_scenario_free(&scenario);
    return is_valid;
}

static void draw_cell(wr_rng *rng, char *text, size_t size)
{
    const char *bandwidth = ONE_OF("7MHz", "8.75MHz", "10MHz");
    const uint32_t opportunities = 1 + wr_rng_below(rng, 24);
    const char *forms = ONE_OF("", "symbols = 4", "request_symbols = 3");
    const char *codes = ONE_OF("", "codes = 5", "handover_codes = 0", "first_code = 200");
    const char *zone = ONE_OF("none", "split", "overlap", "frames", "exclusive");
    const uint32_t percent = 10 * (1 + wr_rng_below(rng, 10));
    snprintf(text, size,
             "cell { bandwidth = %s }  ranging { opportunities = %u %s %s }\n"
             "priority { zone = %s  zone_share = %u%% %s }",
             bandwidth, opportunities, forms, codes, zone, percent, ONE_OF("", "code_share = 25%"));
}

/* Returns how many periodic opportunities such a station may use for its follow-up code. */
static uint32_t check_follow_ups(const wr_strategy *strategy, const wr_layout *layout,
                                 wr_purpose purpose, bool is_emergency, const char *text)
{
    const wr_code_group group = wr_ucd_group_or_initial(&strategy->ucd, purpose, is_emergency);
    const wr_zoning zoning = strategy->priority.zoning;
    const bool is_always_known = strategy->priority.code_share > 0 || zoning == WR_ZONING_SPLIT ||
                                 zoning == WR_ZONING_EXCLUSIVE;
    uint32_t usable = 0;
    for (uint32_t i = 0; i < layout->plan.count; i++) {
        const wr_opportunity *opportunity = &layout->plan.opportunities[i];
        const wr_ranging_method method = opportunity->place.method;
        if (wr_method_is_entry(method) || !wr_zone_admits(opportunity->zone, is_emergency)) {
            continue;
        }
        usable++;
        if (wr_follow_up_fallback_of(&layout->regions, group, is_emergency) != WR_FALLBACK_NONE) {
            continue;
        }
        const wr_ranging_search search = wr_strategy_search(strategy, opportunity);
        const uint32_t choices = wr_code_group_choices(group, method);
        bool is_understood = choices > 0;
        for (uint32_t k = 0; k < choices; k++) {
            const uint8_t code = wr_code_group_choice(group, method, k);
            const wr_code_meaning meaning = wr_strategy_meaning(strategy, opportunity, code);
            is_understood &=
                wr_code_set_has(&search.codes, code) && meaning.is_valid &&
                wr_purpose_is_entry(meaning.purpose) &&
                (meaning.is_emergency ? is_emergency : !is_emergency || !is_always_known);
        }
        if (!is_understood) {
            cr_assert_fail("opportunity %u, emergency %d: %s", i, is_emergency, text);
        }
    }
    return usable;
}

Test(follow_up_layout, every_follow_up_is_searched_for_and_keeps_its_class)
{
    wr_rng rng = wr_rng_seeded(14);
    uint32_t valid = 0;
    for (int cell = 0; cell < CELLS; cell++) {
        char text[256];
        draw_cell(&rng, text, sizeof text);
        wr_bs_config config;
        const bool was_valid = load_cell(text, "ranging.follow_up=initial", &config);
        cr_assert_eq(load_cell(text, "ranging.follow_up=periodic", &config), was_valid, "%s", text);
        if (!was_valid) {
            continue;
        }
        valid++;
        wr_strategy strategy;
        wr_strategy_build(&strategy, &config, &config.priority);
        uint32_t for_public = 0;
        uint32_t for_emergency = 0;
        for (int64_t frame = 0; frame < FRAMES; frame++) {
            const wr_layout *layout = wr_strategy_layout(&strategy, frame);
            for_public += check_follow_ups(&strategy, layout, WR_FOR_INITIAL, false, text);
            for_emergency += check_follow_ups(&strategy, layout, WR_FOR_INITIAL, true, text);
            check_follow_ups(&strategy, layout, WR_FOR_HANDOVER, false, text);
        }
        /* Stations of either class that have entered can still send their requests. */
        cr_assert(for_public > 0 && for_emergency > 0, "%s", text);
    }
    cr_expect_gt(valid, CELLS / 2);
}

Test(follow_up_layout, a_request_in_the_zone_has_priority_only_if_that_applies_to_all)
{
    for (int is_all = 0; is_all <= 1; is_all++) {
        wr_bs_config config;
        cr_assert(load_cell("priority { zone = split }",
                            is_all ? "priority.applies_to=all" : "priority.applies_to=entry",
                            &config));
        wr_strategy strategy;
        wr_strategy_build(&strategy, &config, &config.priority);
        const wr_opportunity *first_periodic = &strategy.usual.plan.opportunities[16];
        const wr_code_meaning meaning = wr_strategy_meaning(
            &strategy, first_periodic, strategy.ucd.groups[WR_FOR_REQUEST].first);
        cr_expect(meaning.is_valid && meaning.purpose == WR_FOR_REQUEST);
        cr_expect_eq(meaning.is_emergency, is_all);
    }
}
