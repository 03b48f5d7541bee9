/* Stations alone: the tests play the base station. */
#include <math.h>
#include <stdlib.h>

#include "emu/live/link_monitor.h"
#include "tests/ms/scenario_pool.h"

enum { T3_FRAMES = 12 };

static const wr_ms_profile PUBLIC = {.call.call_class = WR_CLASS_PUBLIC};
static const wr_ms_profile HANDOFF = {.call.call_class = WR_CLASS_HANDOFF};
static const wr_ms_profile EMERGENCY = {.call.call_class = WR_CLASS_EMERGENCY};
static const wr_ms_profile LEGACY = {.call.call_class = WR_CLASS_EMERGENCY, .is_legacy = true};

static wr_ms_pool *pool;
static wr_events events;
static wr_downlink downlink;
static wr_sent_uplink uplink;
static int64_t frame;
static uint32_t arrived;

static void open_cell(const char *text)
{
    pool = scenario_pool(text, &events, &downlink);
}

static void close_cell(void)
{
    wr_ms_pool_destroy(pool);
    wr_downlink_free(&downlink);
    wr_sent_uplink_free(&uplink);
    free(events.items);
}

TestSuite(stations, .fini = close_cell);

static void step(const wr_ms_profile *profile, uint32_t arrivals)
{
    wr_ms_pool_begin(pool, frame++, &downlink, &uplink);
    for (uint32_t i = 0; i < arrivals; i++, arrived++) {
        wr_ms_pool_arrive(pool, &(wr_arrival){arrived, profile, .caller = arrived,
                                              .rng = wr_rng_seeded(arrived)});
    }
    cr_assert(wr_ms_pool_finish(pool, &(wr_error){0}));
    downlink.messages.count = downlink.map.grants.count = 0;
}

static wr_code_attributes last_code(void)
{
    cr_assert_gt(uplink.codes.count, 0);
    const wr_sent_code *sent = &uplink.codes.items[0];
    return (wr_code_attributes){(uint8_t)uplink.frame, sent->place.symbol, sent->place.subchannel,
                                sent->code};
}

static void answer(wr_rng_rsp response)
{
    WR_PUSH(downlink.messages, (wr_message){WR_RNG_RSP, WR_RANGING_CID, .rng_rsp = response});
}

Test(stations, backoff_counts_only_the_opportunities_that_a_class_may_use)
{
    enum { CROWD = 8000 };
    open_cell("priority { zone = split  zone_share = 25% }");
    /* A window of 16 over 4 opportunities a frame: a quarter of them in each of four frames. */
    for (int i = 0; i < 5; i++) {
        step(&EMERGENCY, i == 0 ? CROWD : 0);
        cr_expect_float_eq((double)uplink.codes.count, i < 4 ? CROWD / 4.0 : 0, 4 * sqrt(1500));
        uint32_t used = 0;
        for (size_t j = 0; j < uplink.codes.count; j++) {
            used |= 1U << uplink.codes.items[j].opportunity;
        }
        cr_expect_eq(used, i < 4 ? 0xF : 0);
    }
}

Test(stations, each_class_draws_from_its_own_codes)
{
    open_cell("priority { code_share = 25% }");
    const struct {
        const wr_ms_profile *profile;
        uint32_t first;
        uint32_t last;
    } CLASSES[] = {
        {&PUBLIC, 0, 95}, {&LEGACY, 0, 95}, {&HANDOFF, 112, 119}, {&EMERGENCY, 120, 151}};
    for (size_t i = 0; i < WR_COUNT_OF(CLASSES); i++) {
        step(CLASSES[i].profile, 2000);
        uint32_t first = 255;
        uint32_t last = 0;
        for (size_t j = 0; j < uplink.codes.count; j++) {
            first = uplink.codes.items[j].code < first ? uplink.codes.items[j].code : first;
            last = uplink.codes.items[j].code > last ? uplink.codes.items[j].code : last;
        }
        cr_expect(first == CLASSES[i].first && last == CLASSES[i].last, "%u to %u", first, last);
    }
}

Test(stations, after_t3_the_window_doubles)
{
    open_cell("");
    for (int i = 0; i <= T3_FRAMES + 3; i++) {
        step(&PUBLIC, i == 0 ? 4000 : 0);
        const bool is_second_window = i == T3_FRAMES + 1 || i == T3_FRAMES + 2;
        cr_expect_float_eq((double)uplink.codes.count, i == 0 ? 4000 : 2000 * is_second_window,
                           130);
    }
}

Test(stations, an_unanswered_station_ramps_its_power_and_gives_up)
{
    open_cell("ranging { retries = 7  power_step = 3dB  power_headroom = 10dB }");
    static const int32_t POWERS_DB[] = {0, 3, 6, 9, 10, 10, 10, 10};
    size_t sent = 0;
    for (step(&PUBLIC, 1); wr_ms_pool_next_frame(pool) != WR_NEVER; step(NULL, 0)) {
        if (uplink.codes.count > 0) {
            cr_assert_lt(sent, 8);
            cr_expect_eq(uplink.codes.items[0].sender.correction.power_quarter_db,
                         4 * POWERS_DB[sent++]);
        }
    }
    const wr_event *last = &events.items[events.count - 1];
    cr_expect(last->kind == WR_EVENT_GAVE_UP && last->station.reason == WR_REASON_NO_ANSWER);
    cr_expect_eq(sent, 8);
}

Test(stations, corrections_add_up_and_an_answer_to_another_frame_is_ignored)
{
    open_cell("");
    step(&PUBLIC, 1);
    for (int32_t i = 1; i <= 2; i++) {
        wr_code_attributes other = last_code();
        other.frame_lsb += 16;
        answer((wr_rng_rsp){WR_RANGING_CONTINUE, other, .correction = {999, 999, 99}});
        answer((wr_rng_rsp){WR_RANGING_CONTINUE, last_code(), .correction = {-30, 50, 4}});
        step(NULL, 0);
        cr_assert_eq(uplink.codes.count, 1);
        cr_expect_arr_eq(&uplink.codes.items[0].sender.correction,
                         (&(wr_correction){-30 * i, 50 * i, 4 * i}), sizeof(wr_correction));
    }
}

Test(stations, two_senders_of_one_code_both_use_its_allocation)
{
    open_cell("ranging { codes = 1  backoff_start = 1 }");
    step(&PUBLIC, 2);
    answer((wr_rng_rsp){.status = WR_RANGING_SUCCESS, .code = last_code()});
    WR_PUSH(downlink.map.grants, (wr_grant){WR_BROADCAST_CID, 5, last_code()});
    step(NULL, 0);
    cr_assert_eq(uplink.bursts.count, 2);
    const wr_sent_burst *bursts = uplink.bursts.items;
    cr_expect(bursts[0].grant == 0 && bursts[1].grant == 0);
    cr_expect_neq(bursts[0].message.rng_req.address, bursts[1].message.rng_req.address);
}

Test(stations, nobody_contends_on_a_map_whose_ucd_was_missed)
{
    open_cell("");
    step(NULL, 0);
    downlink.has_ucd = false;
    downlink.ucd.change_count = ++downlink.map.ucd_count;
    step(&PUBLIC, 50);
    cr_expect_eq(uplink.codes.count, 0);
    downlink.has_ucd = true;
    step(NULL, 0);
    cr_expect_eq(uplink.codes.count, 50);
}

Test(stations, a_public_station_in_an_exclusive_cell_gives_up_after_t2)
{
    open_cell("priority { zone = exclusive }");
    for (step(&PUBLIC, 1); wr_ms_pool_next_frame(pool) != WR_NEVER;) {
        step(NULL, 0);
    }
    cr_assert_eq(events.count, 2);
    cr_expect(events.items[1].frame == 2000 &&
              events.items[1].station.reason == WR_REASON_NO_REGION);
}

Test(stations, a_new_window_calls_back_all_but_legacy_stations)
{
    open_cell("ranging { backoff_start = 32768  backoff_end = 32768 }");
    step(&PUBLIC, 30);
    step(&LEGACY, 20);
    cr_assert_eq(events.count, 50);
    downlink.ucd.change_count = ++downlink.map.ucd_count;
    downlink.ucd.groups[WR_FOR_INITIAL].backoff_start = 4;
    step(NULL, 0);
    cr_expect_eq(uplink.codes.count, 30);
}

/* Tells every station that has just sent a code to continue. */
static void tell_all_to_continue(void)
{
    for (size_t i = 0; i < uplink.codes.count; i++) {
        const wr_sent_code *sent = &uplink.codes.items[i];
        answer((wr_rng_rsp){
            WR_RANGING_CONTINUE,
            {(uint8_t)uplink.frame, sent->place.symbol, sent->place.subchannel, sent->code},
            .correction = {.timing_samples = -30}});
    }
}

static size_t codes_by(wr_ranging_method method)
{
    size_t count = 0;
    for (size_t i = 0; i < uplink.codes.count; i++) {
        count += uplink.codes.items[i].place.method == method;
    }
    return count;
}

Test(stations, a_follow_up_has_the_periodic_window_and_its_retry_goes_in_the_initial_region)
{
    enum { CROWD = 800 };
    open_cell("ranging { request_backoff_start = 8  backoff_start = 1 }");
    step(&PUBLIC, CROWD);
    tell_all_to_continue();
    size_t retries = 0;
    /* A window of 8 over 4 opportunities a frame: half of them in each of two frames. */
    for (int i = 0; i <= T3_FRAMES + 2; i++) {
        step(NULL, 0);
        cr_expect_float_eq((double)codes_by(WR_RANGING_ONE_SYMBOL), i < 2 ? CROWD / 2 : 0,
                           i < 2 ? 4 * sqrt(CROWD / 4.0) : 0);
        retries += codes_by(WR_RANGING_TWO_SYMBOLS);
    }
    cr_expect_eq(retries, CROWD);
    cr_expect_eq(uplink.codes.items[0].sender.correction.timing_samples, -30);
}

Test(stations, a_follow_up_goes_in_the_initial_region_of_a_map_that_has_no_other)
{
    open_cell("");
    downlink.map.regions.items[--downlink.map.regions.count] = (wr_ranging_region){0};
    step(&PUBLIC, 1);
    tell_all_to_continue();
    step(NULL, 0);
    cr_expect_eq(codes_by(WR_RANGING_TWO_SYMBOLS), 1);
}

Test(stations, a_follow_up_moves_there_when_a_new_ucd_leaves_it_no_run_of_three_codes)
{
    open_cell("ranging { request_symbols = 3  backoff_start = 1\n"
              "          request_backoff_start = 32768  request_backoff_end = 32768 }");
    step(&LEGACY, 1);
    tell_all_to_continue();
    step(NULL, 0);
    cr_assert_eq(uplink.codes.count, 0);
    downlink.ucd.change_count = ++downlink.map.ucd_count;
    downlink.ucd.groups[WR_FOR_INITIAL].count = 2;
    step(NULL, 0);
    cr_expect_eq(codes_by(WR_RANGING_TWO_SYMBOLS), 1);
}

Test(stations, the_link_monitor_takes_the_answer_to_a_follow_up_as_its_own)
{
    static wr_link_monitor monitor;
    open_cell("");
    step(&PUBLIC, 1);
    tell_all_to_continue();
    step(NULL, 0);
    cr_assert_eq(codes_by(WR_RANGING_ONE_SYMBOL), 1);
    wr_link_monitor_uplink(&monitor, &uplink);
    answer((wr_rng_rsp){.status = WR_RANGING_SUCCESS, .code = last_code()});
    wr_link_monitor_downlink(
        &monitor, &(wr_reception){.status = WR_RECEPTION_GOOD, .downlink = &downlink}, 1);
    cr_expect_eq(wr_link_monitor_obstacle(&monitor), WR_OBSTACLE_NO_CIDS);
}
