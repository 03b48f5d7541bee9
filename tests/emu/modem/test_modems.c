/* The two modems under the lost frames and clock errors that a radio has and a loopback does
 * not. */
#include "bench/emu/modem/pair.h"
#include "emu/modem/frame_clock.h"
#include "mac/codec/dl_map.h"
#include "tests/support/scenarios.h"

#define CROWD                                                                                      \
    "phy = full  cell { bandwidth = 7MHz }  ranging { opportunities = 5  codes = 32  "             \
    "backoff_start = 4 }\n"                                                                        \
    "stations crowd { per_frame = 1  frames = 4 }\n"

static uint32_t count_events(const modem_pair *pair, wr_event_kind kind)
{
    uint32_t count = 0;
    for (size_t i = 0; i < pair->events.count; i++) {
        count += pair->events.items[i].kind == kind;
    }
    return count;
}

Test(modems, stations_learn_the_cell_from_the_air_and_enter_across_the_frame_numbers_wrap)
{
    wr_scenario cell =
        scenario_of(CROWD "cell { preamble = 107  perm_base = 45  uplink_repetition = 2\n"
                          "  uplink_modulation = qpsk-3/4  downlink_modulation = 16qam-1/2 }");
    wr_scenario crowd =
        scenario_of(CROWD "channel { snr = 20dB  carrier_offset = -31kHz  clock_drift = -20ppm }");
    const int64_t first = WR_FRAME_NUMBERS - 17;
    modem_pair *pair =
        modem_pair_create((modem_pair_config){&cell, &crowd, first, 987654321012, 1e-3F});
    uint32_t entered = 0;
    for (int64_t frame = first; frame < first + 30; frame++) {
        const bool is_late = frame < first + 10 && frame > first;
        modem_pair_step(pair, is_late ? DOWNLINK_OVERFLOW : DOWNLINK_INTACT);
        cr_assert(is_late || pair->reception.status == WR_RECEPTION_GOOD);
        cr_assert(is_late || pair->reception.frame == frame);
        cr_assert_leq(pair->downlink_peak, WR_DOWNLINK_PEAK);
        entered += count_events(pair, WR_EVENT_ENTERED);
        cr_assert(entered == 0 || frame >= WR_FRAME_NUMBERS);
    }
    cr_expect_eq(entered, 4);
    cr_expect_eq(pair->reception.preamble, 107);
    cr_expect_float_eq(pair->reception.level_db, -60, 0.5);
    cr_expect_float_eq(pair->reception.timing.offset_hz, -31e3, 20);
    cr_expect_float_eq(pair->reception.timing.frame_samples, 40000 * (1 - 20e-6), 0.02);
    modem_pair_destroy(pair);
    wr_scenario_free(&crowd);
    wr_scenario_free(&cell);
}

Test(modems, a_lost_frame_says_why_and_costs_only_itself)
{
    static const struct {
        downlink_fault fault;
        wr_reception_status status;
        bool has_frame;
    } STEPS[] = {
        {DOWNLINK_SILENT, WR_RECEPTION_PENDING, false},
        {DOWNLINK_SILENT, WR_RECEPTION_NO_PREAMBLE, false},
        {DOWNLINK_PREAMBLE_ONLY, WR_RECEPTION_NO_MAP, false},
        {DOWNLINK_FIRST_COLUMN_ONLY, WR_RECEPTION_NO_MAP, true},
        {DOWNLINK_INTACT, WR_RECEPTION_GOOD, true},
        {DOWNLINK_SILENT, WR_RECEPTION_NO_PREAMBLE, true},
        {DOWNLINK_SILENT, WR_RECEPTION_NO_PREAMBLE, true},
        {DOWNLINK_INTACT, WR_RECEPTION_GOOD, true},
        {DOWNLINK_PREAMBLE_ONLY, WR_RECEPTION_NO_MAP, true},
        {DOWNLINK_INTACT, WR_RECEPTION_GOOD, true},
    };
    wr_scenario scenario = scenario_of(CROWD);
    modem_pair *pair = modem_pair_create((modem_pair_config){&scenario, &scenario, 500, -7777, 1});
    for (int64_t i = 0; i < (int64_t)WR_COUNT_OF(STEPS); i++) {
        modem_pair_step(pair, STEPS[i].fault);
        cr_assert_eq(pair->reception.status, STEPS[i].status, "step %ld", (long)i);
        cr_assert_eq(pair->reception.has_frame, STEPS[i].has_frame, "step %ld", (long)i);
        cr_assert(!STEPS[i].has_frame ||
                  (pair->receptions == 1 && pair->reception.frame == 500 + i));
    }
    modem_pair_destroy(pair);
    wr_scenario_free(&scenario);
}

Test(modems, stations_enter_though_a_frame_in_five_is_lost)
{
    wr_scenario scenario = scenario_of(CROWD "ranging { t3 = 20ms }");
    modem_pair *pair = modem_pair_create((modem_pair_config){&scenario, &scenario, .gain = 1});
    uint32_t entered = 0;
    for (uint32_t i = 1; i < 200 && entered < 4; i++) {
        modem_pair_step(pair, i % 5 == 0 ? (downlink_fault)(DOWNLINK_SILENT + i / 5 % 4)
                                         : DOWNLINK_INTACT);
        entered += count_events(pair, WR_EVENT_ENTERED);
    }
    cr_expect_eq(entered, 4);
    modem_pair_destroy(pair);
    wr_scenario_free(&scenario);
}

Test(modems, stations_that_expect_another_latency_stay_silent)
{
    wr_scenario cell = scenario_of(CROWD "cell { latency = 3 }");
    wr_scenario crowd = scenario_of(CROWD "cell { latency = 2 }");
    modem_pair *pair = modem_pair_create((modem_pair_config){&cell, &crowd, .gain = 1});
    for (uint32_t i = 0; i < 3; i++) {
        modem_pair_step(pair, DOWNLINK_INTACT);
        cr_assert_eq(pair->reception.status, WR_RECEPTION_OTHER_LATENCY);
        cr_assert_eq(count_events(pair, WR_EVENT_CODE_SENT), 0);
    }
    modem_pair_destroy(pair);
    wr_scenario_free(&crowd);
    wr_scenario_free(&cell);
}

Test(modems, frames_never_count_backwards)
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
    cr_assert_eq(clock.frame, 102);
    timing = wr_timing_after(timing, 5);
    cr_assert(wr_frame_clock_set(&clock, &timing, &(uint32_t){5}));
    cr_assert_eq(clock.frame, 107);
    cr_assert_eq(clock.restarts, 1);
}
