/* The base station alone: the tests play the stations. */
#include <stdlib.h>

#include "bs/base_station.h"
#include "tests/support/scenarios.h"

enum { LATENCY = 2, T3_FRAMES = 12 };

static wr_bs *bs;
static wr_events events;
static wr_heard_uplink uplink;
static wr_downlink downlink;
static int64_t frame;

static void open_cell(const char *text)
{
    wr_scenario scenario = scenario_of(text);
    const wr_bs_config config = wr_scenario_bs(&scenario);
    wr_scenario_free(&scenario);
    bs = wr_bs_create(&config, wr_rng_seeded(1), &events, &(wr_error){0});
    cr_assert(wr_bs_step(bs, frame++, NULL, &downlink, &(wr_error){0}));
    frame += 100;
}

static void close_cell(void)
{
    wr_bs_destroy(bs);
    wr_downlink_free(&downlink);
    wr_heard_uplink_free(&uplink);
    free(events.items);
}

TestSuite(base_station, .fini = close_cell);

/* Hands over what the test has put in `uplink`, as heard `LATENCY` frames ago. */
static void step(void)
{
    uplink.frame = frame - LATENCY;
    cr_assert(wr_bs_step(bs, frame++, &uplink, &downlink, &(wr_error){0}));
    uplink.codes.count = uplink.messages.count = 0;
}

static void hear_code(uint32_t opportunity, uint32_t code)
{
    WR_PUSH(uplink.codes,
            (wr_detection){.opportunity = (uint8_t)opportunity, .code = (uint8_t)code});
}

static void hear_rng_req(uint64_t address, bool is_emergency)
{
    WR_PUSH(uplink.messages, (wr_message){WR_RNG_REQ, WR_RANGING_CID,
                                          .rng_req = {address, .is_emergency = is_emergency}});
}

static const wr_rng_rsp *response(size_t index)
{
    cr_assert_lt(index, downlink.messages.count);
    cr_assert_eq(downlink.messages.items[index].type, WR_RNG_RSP);
    return &downlink.messages.items[index].rng_rsp;
}

static size_t count_events(wr_event_kind kind)
{
    size_t count = 0;
    for (size_t i = 0; i < events.count; i++) {
        count += events.items[i].kind == kind;
    }
    return count;
}

Test(base_station, a_code_that_is_off_gets_corrections_and_no_allocation)
{
    open_cell("");
    WR_PUSH(uplink.codes, (wr_detection){9, 77, .delay_samples = 40.2F, .power_db = -2.5F,
                                         .frequency_hz = 150, .frequency_sigma_hz = 20});
    step();
    const wr_rng_rsp *answer = response(0);
    cr_expect_eq(answer->status, WR_RANGING_CONTINUE);
    cr_expect_arr_eq(&answer->correction, (&(wr_correction){-40, -150, 10}), sizeof(wr_correction));
    cr_expect_arr_eq(&answer->code, (&(wr_code_attributes){99, 2, 6, 77}), sizeof answer->code);
    cr_expect_eq(downlink.map.grants.count, 0);
}

Test(base_station, a_ranged_code_gets_an_allocation_that_holds_an_rng_req)
{
    open_cell("");
    hear_code(0, 5);
    step();
    cr_expect_eq(response(0)->status, WR_RANGING_SUCCESS);
    cr_assert_eq(downlink.map.grants.count, 1);
    const wr_message request = {WR_RNG_REQ, .rng_req = {1, .is_emergency = true}};
    cr_expect_eq(downlink.map.grants.items[0].code.code, 5);
    cr_expect_geq(downlink.map.grants.items[0].slots * 6U, wr_message_bytes(&request));
    cr_expect_eq(wr_bs_next_frame(bs), WR_NEVER);
}

Test(base_station, a_code_that_no_station_could_send_there_is_ignored)
{
    open_cell("priority { zone = split  code_share = 25% }");
    hear_code(0, 0);   /* a public code in the zone */
    hear_code(8, 130); /* an emergency code outside it */
    hear_code(9, 200); /* not one of the cell's */
    hear_code(16, 3);  /* an initial code in a request opportunity */
    step();
    cr_expect_eq(events.count + downlink.messages.count, 0);
}

Test(base_station, only_public_answers_are_delayed)
{
    open_cell("priority { code_share = 25%  public_delay = 20ms }");
    const wr_code_group kept = downlink.ucd.emergency[WR_FOR_INITIAL];
    cr_expect(kept.count == 32 && downlink.ucd.groups[WR_FOR_INITIAL].count == 96);
    hear_code(0, 1);
    hear_code(15, kept.first);
    step();
    cr_expect(downlink.messages.count == 1 && response(0)->code.code == kept.first);
    cr_assert_eq(wr_bs_next_frame(bs), frame + 3);
    frame += 3;
    step();
    cr_expect_eq(response(0)->code.code, 1);
}

static uint32_t second_frames_first_answer(const char *text)
{
    open_cell(text);
    for (uint32_t code = 10; code < 13; code++) {
        hear_code(code, code);
    }
    step();
    hear_code(0, 99);
    step();
    return response(0)->code.code;
}

Test(base_station, in_the_order_heard_an_emergency_code_waits_its_turn)
{
    cr_expect_eq(second_frames_first_answer("cell { responses_per_frame = 1 } "
                                            "priority { zone = split }"),
                 11);
}

Test(base_station, with_emergency_first_it_passes_the_queue)
{
    cr_expect_eq(second_frames_first_answer("cell { responses_per_frame = 1 } "
                                            "priority { zone = split  order = emergency_first }"),
                 99);
}

Test(base_station, answers_fit_the_uplink_and_those_past_t3_are_dropped)
{
    open_cell("");
    for (uint32_t i = 0; i < 16 * 40; i++) {
        hear_code(i / 40, i % 40);
    }
    for (int i = 0; i < 2 * T3_FRAMES; i++) {
        step();
        /* 138 slots, and 5 for each RNG-REQ. */
        cr_expect_eq(downlink.map.grants.count, i <= T3_FRAMES - LATENCY ? 27 : 0);
    }
    cr_expect_eq(count_events(WR_EVENT_ANSWERED), 27 * 11UL);
    cr_expect_eq(count_events(WR_EVENT_ANSWER_DROPPED), 16 * 40 - 27 * 11);
}

Test(base_station, the_last_cids_are_kept_for_emergency_stations)
{
    open_cell("cell { max_stations = 10 }");
    for (uint64_t address = 1; address <= 12; address++) {
        hear_rng_req(address, address >= 11);
    }
    step();
    uint32_t given = 0;
    for (size_t i = 0; i < downlink.messages.count; i++) {
        const wr_rng_rsp *answer = response(i);
        const bool is_refused = answer->address == 10 || answer->address == 12;
        cr_expect_eq(answer->status, is_refused ? WR_RANGING_ABORT : WR_RANGING_SUCCESS);
        given |= 1U << answer->basic_cid;
    }
    cr_expect_eq(given, 0x7FF);
}

Test(base_station, a_known_address_keeps_its_cids_and_a_silent_one_loses_them)
{
    open_cell("");
    hear_rng_req(7, false);
    hear_rng_req(8, false);
    step();
    hear_rng_req(8, false);
    step();
    cr_expect_eq(response(0)->basic_cid, 2);
    while (wr_bs_next_frame(bs) != WR_NEVER && frame < 200) {
        step();
    }
    cr_expect_eq(downlink.messages.items[0].type, WR_DREG_CMD);
    hear_rng_req(9, false);
    step();
    cr_expect_eq(response(0)->basic_cid, 1);
}

Test(base_station, emergency_frames_are_spread_evenly)
{
    open_cell("priority { zone = frames  zone_share = 25% }");
    for (int i = 0; i < 12; i++) {
        const bool is_theirs = (frame + LATENCY) % 4 == 0;
        step();
        cr_expect_eq(downlink.map.regions.items[0].is_emergency, is_theirs);
    }
}
