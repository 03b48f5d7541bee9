#include <criterion/criterion.h>

#include "mac/ranging_plan.h"
#include "mac/ucd.h"

static wr_ranging_plan split_plan(const wr_ranging_grid *grid, uint32_t zone)
{
    wr_ranging_regions regions = {0};
    wr_ranging_regions_add(&regions, &grid->entry, 0, zone,
                           (wr_ranging_region){.is_emergency = true, .is_dedicated = true});
    wr_ranging_regions_add(&regions, &grid->entry, zone, grid->entry.count, (wr_ranging_region){0});
    wr_ranging_regions_add(&regions, &grid->request, 0, grid->request.count,
                           (wr_ranging_region){0});
    wr_ranging_plan plan;
    wr_ranging_plan_expand(&plan, &regions);
    return plan;
}

Test(ranging_plan, the_default_frame)
{
    const wr_ranging_grid grid = wr_ranging_grid_of(wr_numerology_of(WR_BANDWIDTH_10MHZ), 16,
                                                    WR_RANGING_TWO_SYMBOLS, WR_RANGING_ONE_SYMBOL);
    const wr_ranging_plan plan = split_plan(&grid, 0);
    cr_assert_eq(plan.count, 20);
    for (uint32_t i = 0; i < plan.count; i++) {
        const wr_ranging_place place = plan.opportunities[i].place;
        cr_expect_eq(place.symbol, i < 16 ? 2 * (i % 8) : 16 + i % 2);
        cr_expect_eq(place.subchannel, 6 * (i < 16 ? i / 8 : (i - 16) / 2));
        cr_expect_eq(plan.opportunities[i].zone, WR_ZONE_OPEN);
    }
}

static bool is_sound(const wr_ranging_plan *plan, const wr_numerology *numerology, uint32_t zone,
                     uint32_t entries)
{
    uint32_t taken[WR_MAX_RANGING_CHANNELS] = {0};
    bool sound = plan->count > entries;
    for (uint32_t i = 0; i < plan->count; i++) {
        const wr_opportunity *at = &plan->opportunities[i];
        const uint32_t symbols = ((1U << wr_ranging_symbols(at->place.method)) - 1)
                                 << at->place.symbol;
        uint32_t *channel = &taken[at->place.subchannel / WR_RANGING_SUBCHANNELS];
        sound &= (*channel & symbols) == 0 && symbols >> numerology->uplink_symbols == 0 &&
                 wr_method_is_entry(at->place.method) == (i < entries) &&
                 wr_zone_admits(at->zone, false) == (i >= zone) &&
                 wr_zone_admits(at->zone, true) == (i < zone || i >= entries);
        *channel |= symbols;
    }
    return sound;
}

Test(ranging_plan, every_zone_of_every_frame_comes_first_and_nothing_overlaps)
{
    int tried = 0;
    for (int form = 0; form < 3 * 4; form++) {
        const wr_numerology *numerology = wr_numerology_of((wr_bandwidth)(form / 4));
        for (uint32_t count = 2; count <= 40; count++) {
            const wr_ranging_grid grid = wr_ranging_grid_of(
                numerology, count, form & 1 ? WR_RANGING_FOUR_SYMBOLS : WR_RANGING_TWO_SYMBOLS,
                form & 2 ? WR_RANGING_THREE_SYMBOLS : WR_RANGING_ONE_SYMBOL);
            for (uint32_t zone = 1; grid.channels <= WR_MAX_RANGING_CHANNELS && zone < count;
                 zone++, tried++) {
                const wr_ranging_plan plan = split_plan(&grid, zone);
                if (!is_sound(&plan, numerology, zone, count)) {
                    cr_assert_fail("form %d, zone of %u in %u", form, zone, count);
                }
            }
        }
    }
    cr_expect_gt(tried, 2000);
}

Test(ucd, the_choices_of_a_long_form_are_the_whole_runs_in_the_group)
{
    for (uint32_t i = 0; i < 2000; i++) {
        const wr_code_group group = {.first = (uint8_t)(i * 37), .count = (uint16_t)(i % 41)};
        const uint32_t run = 2 + i % 2;
        const wr_ranging_method method =
            run == 2 ? WR_RANGING_FOUR_SYMBOLS : WR_RANGING_THREE_SYMBOLS;
        uint32_t found = 0;
        bool agree = true;
        for (uint32_t offset = 0; offset + run <= group.count; offset++) {
            const uint32_t code = (group.first + offset) % WR_CODE_COUNT;
            if (code % run == 0 && code + run <= WR_CODE_COUNT) {
                agree &= wr_code_group_choice(group, method, found++) == code;
            }
        }
        if (!agree || wr_code_group_choices(group, method) != found) {
            cr_assert_fail("%u codes from %u in runs of %u", group.count, group.first, run);
        }
    }
}
