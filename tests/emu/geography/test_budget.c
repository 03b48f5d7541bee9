/* The link budget, positions and shadowing, against values worked by hand and closed forms. */
#include <math.h>
#include <stdlib.h>

#include "emu/geography/coverage.h"
#include "tests/ms/scenario_pool.h"
#include "tests/support/shell.h"

enum { CALLERS = 20000 };

TestSuite(budget, .init = shell_enter, .fini = shell_leave);

/* At 2500 MHz, with masts of 32 m and 1.5 m, the loss is 140.63 + 35.04 log10(d / km) dB. A code
 * is sent at 23 dBm and gains 16 dB. The noise in its 144 subcarriers of 10.94 kHz, with a noise
 * figure of 5 dB, is -107.03 dBm. The nearest station could send more than the 30 dB it aims at. */
Test(budget, the_detector_measures_the_power_that_is_worked_by_hand)
{
    static const struct {
        int distance_m;
        double received_dbm;
    } CASES[] = {{100, -77.03}, {250, -80.54}, {500, -91.09}, {1000, -101.63}, {1500, -107.80}};
    write_file("s.conf", "channel { path_loss = cost231  snr = 30dB  power_error = 0dB }\n"
                         "ranging { false_alarm_rate = 1e-9  opportunities = 4 }\n"
                         "stations a { per_frame = 1  frames = 25  spread = 0m }\n");
    for (size_t i = 0; i < WR_COUNT_OF(CASES); i++) {
        shell("wirange run s.conf --set stations.a.x=%gm --set stations.a.y=%gm --force --log l",
              0.6 * CASES[i].distance_m, -0.8 * CASES[i].distance_m);
        const char *heard = shell("jq -s 'map(select(.event == \"code_heard\")) | {codes: length, "
                                  "mean_db: (map(.power_db) | add / length), "
                                  "delay: (map(.delay_samples) | max)}' l");
        cr_expect_geq(json_number(heard, "codes"), 25);
        /* A station's power is rounded down to a quarter of a decibel. */
        cr_expect_float_eq(-107.03 + 30 + json_number(heard, "mean_db"),
                           CASES[i].received_dbm - 0.1, 0.35, "%s", heard);
        cr_expect_float_eq(json_number(heard, "delay"), 2 * CASES[i].distance_m * 11.2e6 / 3e8, 2);
    }
}

static wr_ms_coverage coverage_with(const char *channel, const char *group)
{
    char text[512];
    snprintf(text, sizeof text,
             "channel { power_error = 0dB  %s }\nstations a { per_frame = 1  spread = 0m  %s }",
             channel, group);
    wr_scenario scenario = scenario_of(text);
    const wr_coverage_model model = wr_coverage_model_of(&scenario, 0);
    const wr_ms_coverage coverage = wr_coverage_of(&model, 0, &scenario.groups.items[0].area);
    wr_scenario_free(&scenario);
    return coverage;
}

Test(budget, each_term_moves_the_link_that_it_belongs_to)
{
#define COST231 "path_loss = cost231  "
    /* SNRs per subcarrier, of the downlink and of a burst in one subchannel. */
    static const struct {
        const char *channel;
        const char *group;
        double downlink_db;
        double uplink_db;
    } CASES[] = {
        {COST231, "x = 1km", 15.73, 13.18},
        {COST231, "x = 1km  extra_loss = 7dB", 8.73, 6.18},
        {COST231 "ms_power = 30dBm  ms_noise_figure = 9dB", "x = 1km", 13.73, 20.18},
        {COST231 "bs_power = 40dBm  bs_noise_figure = 4dB", "x = 1km", 12.73, 14.18},
        {COST231 "bs_antenna_gain = 10dBi  ms_antenna_gain = 2dBi", "x = 1km", 11.73, 9.18},
        /* 46.3 + 111.90 - 27.64 - 10.30 + 31.80 log10(2) = 129.84 dB */
        {COST231 "carrier = 2GHz  bs_height = 100m  ms_height = 5m", "y = 2km", 26.52, 23.97},
        {COST231, "x = 0m", 66.75, 64.20}, /* as at 35 m */
        {"path_loss = none", "x = 1km  extra_loss = 7dB", 3, 10 + 10 + 7.78 - 7},
    };
    for (size_t i = 0; i < WR_COUNT_OF(CASES); i++) {
        const wr_ms_coverage coverage = coverage_with(CASES[i].channel, CASES[i].group);
        cr_expect_float_eq(10 + coverage.downlink_db, CASES[i].downlink_db, 0.02, "%zu: %g", i,
                           10 + coverage.downlink_db);
        cr_expect_float_eq(10 + coverage.spare_db, CASES[i].uplink_db, 0.02, "%zu", i);
    }
    cr_expect_not(coverage_with("", "x = 1km").is_power_limited);
}

/* Nobody answers, so it would ramp by 2 dB a time. A code has 7.78 dB less to spare than this. */
Test(budget, power_ramping_stops_at_the_limit)
{
    static const wr_ms_profile PUBLIC = {.call.call_class = WR_CLASS_PUBLIC};
    static const int32_t EXPECTED_QUARTER_DB[] = {0, 8, 12, 12, 12};
    wr_events events = {0};
    wr_downlink downlink = {0};
    wr_sent_uplink uplink = {0};
    wr_ms_pool *pool = scenario_pool("ranging { retries = 4 }", &events, &downlink);
    size_t sent = 0;
    for (int64_t frame = 0; frame < 200; frame++) {
        wr_ms_pool_begin(pool, frame, &downlink, &uplink);
        if (frame == 0) {
            wr_ms_pool_arrive(
                pool, &(wr_arrival){.profile = &PUBLIC,
                                    .coverage = {.spare_db = 11, .is_power_limited = true}});
        }
        cr_assert(wr_ms_pool_finish(pool, &(wr_error){0}));
        if (uplink.codes.count > 0 && sent < WR_COUNT_OF(EXPECTED_QUARTER_DB)) {
            cr_expect_eq(uplink.codes.items[0].sender.correction.power_quarter_db,
                         EXPECTED_QUARTER_DB[sent++]);
        }
    }
    cr_expect_eq(sent, WR_COUNT_OF(EXPECTED_QUARTER_DB));
    wr_ms_pool_destroy(pool);
    wr_sent_uplink_free(&uplink);
    free(events.items);
}

Test(budget, shadowing_is_normal_in_decibels_and_independent_between_sites)
{
    wr_scenario scenario = scenario_of("channel { shadowing = 8dB }");
    const wr_group_area area = {.extra_loss_db = 5};
    enum { STEPS = 13 };
    double below[STEPS] = {0};
    double correlation = 0;
    for (uint32_t caller = 0; caller < CALLERS; caller++) {
        const wr_position position = wr_position_of(&scenario, 0, caller, &area);
        const double here = (wr_loss_db(&scenario, &position, &WR_ONLY_SITE) - 5) / 8;
        const double there = (wr_loss_db(&scenario, &position, &(wr_site){.index = 1}) - 5) / 8;
        correlation += here * there / CALLERS;
        for (int i = 0; i < STEPS; i++) {
            below[i] += (here < 0.5 * i - 3) / (double)CALLERS;
        }
    }
    for (int i = 0; i < STEPS; i++) {
        const double expected = erfc((3 - 0.5 * i) / M_SQRT2) / 2;
        cr_expect_float_eq(below[i], expected, 4 * sqrt(expected * (1 - expected) / CALLERS));
    }
    cr_expect_float_eq(correlation, 0, 4 / sqrt(CALLERS));
    wr_scenario_free(&scenario);
}

/* Two discs of radius r, whose centres are r apart, share 2/3 - sqrt(3) / (2 pi) of their area. */
Test(budget, a_group_is_spread_evenly_over_its_disc)
{
    static const wr_site SITES[] = {{0, 800, -400}, {0, -200, -400}, {0, 300, 100}, {0, 600, -800}};
    wr_scenario scenario = scenario_of("");
    const wr_group_area area = {.x_m = 300, .y_m = -400, .spread_m = 500};
    for (size_t i = 0; i < WR_COUNT_OF(SITES); i++) {
        double near = 0;
        for (uint32_t caller = 0; caller < CALLERS; caller++) {
            const wr_position position = wr_position_of(&scenario, 0, caller, &area);
            near += (wr_distance_m(&position, &SITES[i]) < 500) / (double)CALLERS;
        }
        cr_expect_float_eq(near, 2.0 / 3 - sqrt(3) / (2 * M_PI), 0.014);
    }
    wr_scenario_free(&scenario);
}
