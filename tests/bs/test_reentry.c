/* Stations that send a second RNG-REQ to a base station that knows their addresses. */
#include <stdlib.h>

#include "emu/medium.h"
#include "emu/traffic.h"
#include "ms/pool.h"
#include "tests/support/scenarios.h"

enum { STATIONS = 32, CHANNELS = 20, LATENCY = 2, IN_FLIGHT = 2 * LATENCY, RUN_FRAMES = 400 };

static wr_scenario scenario;
static wr_events events;
static wr_bs *bs;
static wr_downlink downlink;
static wr_heard_uplink heard[IN_FLIGHT];
static int64_t frame;

static void open_cell(void)
{
    scenario = scenario_of("phy = ideal\n"
                           "stations a { per_frame = 4  frames = 8  hold = 1h  hold_law = fixed }\n"
                           "admission { policy = probabilistic  channels = 20\n"
                           "            queue public { length = 12 } }");
    const wr_bs_config config = wr_scenario_bs(&scenario);
    bs = wr_bs_create(&config, wr_rng_seeded(1), &events, &(wr_error){0});
}

static void close_cell(void)
{
    for (size_t i = 0; i < IN_FLIGHT; i++) {
        wr_heard_uplink_free(&heard[i]);
    }
    wr_downlink_free(&downlink);
    wr_bs_destroy(bs);
    wr_scenario_free(&scenario);
    free(events.items);
}

TestSuite(reentry, .init = open_cell, .fini = close_cell);

/* Until `deaf_frames` have passed, every RNG-RSP that carries CIDs is lost. */
static void lose_cids(int64_t age_frames, int64_t deaf_frames)
{
    for (size_t i = 0; age_frames < deaf_frames && i < downlink.messages.count; i++) {
        wr_message *message = &downlink.messages.items[i];
        if (message->type == WR_RNG_RSP && message->rng_rsp.address != 0) {
            *message = (wr_message){.type = WR_NO_MESSAGE};
        }
    }
}

/* As one `wirange ms`, which is then killed without a word to the base station. */
static void run_stations(int64_t deaf_frames)
{
    wr_error error;
    wr_traffic traffic;
    wr_sent_uplink sent = {0};
    const wr_ms_config config = wr_scenario_ms(&scenario);
    wr_ms_pool *pool = wr_ms_pool_create(&config, &events, &error);
    wr_medium *medium = wr_ideal_medium_create(&scenario, 0, &error);
    cr_assert(wr_traffic_open(&traffic, &scenario, 0, &error));
    for (int64_t age_frames = 0; age_frames < RUN_FRAMES; age_frames++, frame++) {
        wr_heard_uplink *uplink = &heard[frame % IN_FLIGHT];
        cr_assert(wr_bs_step(bs, frame, uplink, &downlink, &error), "%s", error.message);
        lose_cids(age_frames, deaf_frames);
        wr_ms_pool_begin(pool, frame + LATENCY, &downlink, &sent);
        while (wr_traffic_next_s(&traffic) <= (double)age_frames * WR_FRAME_S) {
            const wr_arrival arrival = wr_traffic_take(&traffic);
            wr_ms_pool_arrive(pool, &arrival);
        }
        wr_heard_uplink_begin(uplink, frame + LATENCY);
        cr_assert(wr_ms_pool_finish(pool, &error) && medium->carry(medium, &sent, uplink, &error));
    }
    wr_traffic_close(&traffic);
    medium->destroy(medium);
    wr_ms_pool_destroy(pool);
    wr_sent_uplink_free(&sent);
}

static void expect_calls(int offered, int ended)
{
    int busy = 0;
    int entered = 0;
    int opened = 0;
    int closed = 0;
    for (const wr_event *event = events.items; event < events.items + events.count; event++) {
        entered += event->kind == WR_EVENT_ENTERED;
        if (event->kind == WR_EVENT_CALL) {
            const wr_decision_kind kind = event->call.decision;
            cr_expect_neq(kind, WR_CALL_BLOCKED);
            busy += event->call.units_change;
            opened += event->call.is_first;
            closed += kind == WR_CALL_COMPLETED || kind == WR_CALL_EXPIRED;
        }
    }
    cr_expect(entered == offered && opened == offered && closed == ended && busy == CHANNELS,
              "%d entered, %d offered, %d ended, %d busy", entered, opened, closed, busy);
}

Test(reentry, restarted_stations_replace_their_served_and_waiting_calls)
{
    run_stations(0);
    expect_calls(STATIONS, 0);
    run_stations(0);
    expect_calls(2 * STATIONS, STATIONS);
}

Test(reentry, a_station_that_missed_its_rng_rsp_makes_one_call)
{
    run_stations(30);
    expect_calls(STATIONS, 0);
    uint32_t most_attempts = 0;
    for (const wr_event *event = events.items; event < events.items + events.count; event++) {
        if (event->kind == WR_EVENT_ENTERED) {
            cr_expect_leq(event->station.cid, STATIONS);
            most_attempts =
                event->station.attempts > most_attempts ? event->station.attempts : most_attempts;
        }
    }
    cr_expect_gt(most_attempts, 1);
}
