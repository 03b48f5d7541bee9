/* The two ends with what a radio would do to them, and a loopback does not. */
#include "bench/air/rig.h"
#include "emu/air/frame_clock.h"
#include "mac/codec/dl_map.h"
#include "tests/support/scenarios.h"

#define CROWD                                                                                      \
    "phy = full  cell { bandwidth = 7MHz }  ranging { opportunities = 5  codes = 32  "             \
    "backoff_start = 4 }\n"                                                                        \
    "stations crowd { per_frame = 1  frames = 4 }\n"

static uint32_t count_events(const rig *link, wr_event_kind kind)
{
    uint32_t count = 0;
    for (size_t i = 0; i < link->events.count; i++) {
        count += link->events.items[i].kind == kind;
    }
    return count;
}

Test(ends, stations_learn_the_cell_from_the_air_and_enter_across_the_frame_numbers_wrap)
{
    wr_scenario cell =
        scenario_of(CROWD "cell { preamble = 107  perm_base = 45  uplink_repetition = 2\n"
                          "  uplink_modulation = qpsk-3/4  downlink_modulation = 16qam-1/2 }");
    wr_scenario crowd =
        scenario_of(CROWD "channel { snr = 20dB  carrier_offset = -31kHz  clock_drift = -20ppm }");
    const int64_t first = WR_FRAME_NUMBERS - 17;
    rig *link = rig_create((rig_config){&cell, &crowd, first, 987654321012, 1e-3F});
    uint32_t entered = 0;
    for (int64_t frame = first; frame < first + 30; frame++) {
        const bool is_late = frame < first + 10 && frame > first;
        rig_step(link, is_late ? RIG_OVERFLOW : RIG_CLEAR);
        cr_assert(is_late || link->reception.status == WR_RECEPTION_GOOD);
        cr_assert(is_late || link->reception.frame == frame);
        cr_assert_leq(link->downlink_peak, WR_DOWNLINK_PEAK);
        entered += count_events(link, WR_EVENT_ENTERED);
        cr_assert(entered == 0 || frame >= WR_FRAME_NUMBERS);
    }
    cr_expect_eq(entered, 4);
    cr_expect_eq(link->reception.preamble, 107);
    cr_expect_float_eq(link->reception.level_db, -60, 0.5);
    cr_expect_float_eq(link->reception.timing.offset_hz, -31e3, 20);
    cr_expect_float_eq(link->reception.timing.frame_samples, 40000 * (1 - 20e-6), 0.02);
    rig_destroy(link);
    wr_scenario_free(&crowd);
    wr_scenario_free(&cell);
}

Test(ends, a_lost_frame_says_why_and_costs_only_itself)
{
    static const struct {
        rig_fault fault;
        wr_reception_status status;
        bool has_frame;
    } STORY[] = {
        {RIG_SILENT, WR_RECEPTION_PENDING, false},
        {RIG_SILENT, WR_RECEPTION_NO_PREAMBLE, false},
        {RIG_PREAMBLE_ONLY, WR_RECEPTION_NO_MAP, false},
        {RIG_FIRST_COLUMN_ONLY, WR_RECEPTION_NO_MAP, true},
        {RIG_CLEAR, WR_RECEPTION_GOOD, true},
        {RIG_SILENT, WR_RECEPTION_NO_PREAMBLE, true},
        {RIG_SILENT, WR_RECEPTION_NO_PREAMBLE, true},
        {RIG_CLEAR, WR_RECEPTION_GOOD, true},
        {RIG_PREAMBLE_ONLY, WR_RECEPTION_NO_MAP, true},
        {RIG_CLEAR, WR_RECEPTION_GOOD, true},
    };
    wr_scenario scenario = scenario_of(CROWD);
    rig *link = rig_create((rig_config){&scenario, &scenario, 500, -7777, 1});
    for (int64_t i = 0; i < (int64_t)WR_COUNT_OF(STORY); i++) {
        rig_step(link, STORY[i].fault);
        cr_assert_eq(link->reception.status, STORY[i].status, "step %ld", (long)i);
        cr_assert_eq(link->reception.has_frame, STORY[i].has_frame, "step %ld", (long)i);
        cr_assert(!STORY[i].has_frame ||
                  (link->receptions == 1 && link->reception.frame == 500 + i));
    }
    rig_destroy(link);
    wr_scenario_free(&scenario);
}

Test(ends, stations_enter_though_a_frame_in_five_is_lost)
{
    wr_scenario scenario = scenario_of(CROWD "ranging { t3 = 20ms }");
    rig *link = rig_create((rig_config){&scenario, &scenario, .gain = 1});
    uint32_t entered = 0;
    for (uint32_t i = 1; i < 200 && entered < 4; i++) {
        rig_step(link, i % 5 == 0 ? (rig_fault)(RIG_SILENT + i / 5 % 4) : RIG_CLEAR);
        entered += count_events(link, WR_EVENT_ENTERED);
    }
    cr_expect_eq(entered, 4);
    rig_destroy(link);
    wr_scenario_free(&scenario);
}

Test(ends, stations_that_expect_another_latency_stay_silent)
{
    wr_scenario cell = scenario_of(CROWD "cell { latency = 3 }");
    wr_scenario crowd = scenario_of(CROWD);
    rig *link = rig_create((rig_config){&cell, &crowd, .gain = 1});
    for (uint32_t i = 0; i < 3; i++) {
        rig_step(link, RIG_CLEAR);
        cr_assert_eq(link->reception.status, WR_RECEPTION_OTHER_LATENCY);
        cr_assert_eq(count_events(link, WR_EVENT_CODE_SENT), 0);
    }
    rig_destroy(link);
    wr_scenario_free(&crowd);
    wr_scenario_free(&cell);
}

Test(ends, frames_never_count_backwards)
{
    wr_frame_clock clock = {0};
    wr_frame_timing timing = {{1000, 0}, 56000, 0};
    cr_assert(wr_frame_clock_set(&clock, &timing, &(uint32_t){WR_FRAME_NUMBERS - 2}));
    cr_assert_eq(clock.frame, -2);
    wr_frame_clock_coast(&clock, 1000 + 102 * 56000);
    cr_assert_eq(clock.frame, 100);

    /* The stream slipped, so a frame that was given up for lost turns up after all. */
    timing = wr_timing_after(timing, 103);
    cr_assert_not(wr_frame_clock_set(&clock, &timing, &(uint32_t){100}));
    timing = wr_timing_after(timing, 1);
    cr_assert(wr_frame_clock_set(&clock, &timing, NULL));
    cr_assert_eq(clock.frame, 101);

    /* The base station starts anew. */
    cr_assert(wr_frame_clock_set(&clock, &timing, &(uint32_t){0}));
    cr_assert_eq(clock.frame, WR_FRAME_NUMBERS);
}
