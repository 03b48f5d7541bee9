/* Stations with receivers of their own, whose losses the tests dictate. */
#include <stdlib.h>

#include "tests/ms/scenario_pool.h"

enum { STATIONS = 400 };

static const wr_ms_profile PUBLIC = {.call.call_class = WR_CLASS_PUBLIC};

static wr_ms_pool *pool;
static wr_events events;
static wr_downlink downlink;
static wr_sent_uplink uplink;
static int64_t frame;

/* Stations with odd ids have these faults. */
static double map_loss;
static bool misses_ucds;

static bool decodes_map(const wr_ms_receivers *receivers, wr_ms_receiver receiver,
                        int64_t frames_ago)
{
    (void)receivers;
    wr_rng rng = wr_rng_fork(wr_rng_seeded(receiver.station), (uint64_t)(frame - frames_ago));
    return receiver.station % 2 == 0 || wr_rng_uniform(&rng) >= map_loss;
}

static bool decodes_ucd(const wr_ms_receivers *receivers, wr_ms_receiver receiver, int64_t frames)
{
    (void)receivers;
    return frames > 0 && (receiver.station % 2 == 0 || !misses_ucds);
}

static void step(uint32_t arrivals)
{
    wr_ms_pool_begin(pool, frame, &downlink, &uplink);
    for (uint32_t id = 0; id < arrivals; id++) {
        wr_ms_pool_arrive(pool, &(wr_arrival){id, &PUBLIC, .caller = id, .rng = wr_rng_seeded(id)});
    }
    cr_assert(wr_ms_pool_finish(pool, &(wr_error){0}));
    frame++;
}

/* Each sends one code, within 64 frames of maps. */
static void open_cell(void)
{
    static const wr_ms_receivers RECEIVERS = {.decodes_map = decodes_map,
                                              .decodes_ucd = decodes_ucd};
    pool = scenario_pool("ranging { backoff_start = 1024  retries = 0 }", &events, &downlink);
    wr_ms_pool_use_receivers(pool, &RECEIVERS);
}

static void close_cell(void)
{
    wr_ms_pool_destroy(pool);
    wr_sent_uplink_free(&uplink);
    free(events.items);
}

TestSuite(receivers, .init = open_cell, .fini = close_cell);

static void run_out(void)
{
    while (wr_ms_pool_next_frame(pool) != WR_NEVER) {
        cr_assert_lt(frame, INT64_C(3) * WR_T2_FRAMES);
        step(0);
    }
}

static int count_given_up(wr_reason reason)
{
    int count = 0;
    for (const wr_event *event = events.items; event < events.items + events.count; event++) {
        if (event->kind == WR_EVENT_GAVE_UP && event->station.reason == reason) {
            cr_assert_eq(event->station.station % 2, 1);
            count++;
        }
    }
    return count;
}

/* It needs 32.5 good maps on average, and a negative binomial distribution gives the frames for
 * those. */
Test(receivers, a_station_counts_and_uses_only_the_maps_that_it_decodes)
{
    map_loss = 0.6;
    step(STATIONS);
    run_out();
    double mean_frames[2] = {0};
    for (const wr_event *event = events.items; event < events.items + events.count; event++) {
        if (event->kind == WR_EVENT_CODE_SENT) {
            cr_assert(
                decodes_map(NULL, (wr_ms_receiver){event->code.station, 0}, frame - event->frame));
            mean_frames[event->code.station % 2] += (double)(event->frame + 1) * 2 / STATIONS;
        }
    }
    cr_expect_float_eq(mean_frames[0], 32.5, 4);
    cr_expect_float_eq(mean_frames[1], 32.5 / (1 - map_loss), 10);
}

Test(receivers, one_that_decodes_no_map_gives_up)
{
    map_loss = 1;
    step(20);
    run_out();
    cr_expect_eq(count_given_up(WR_REASON_NO_REGION), 10);
}

Test(receivers, one_that_decodes_no_ucd_finds_no_cell)
{
    misses_ucds = true;
    step(20);
    run_out();
    cr_expect_eq(count_given_up(WR_REASON_NO_CELL), 10);
}

Test(receivers, one_that_misses_a_new_ucd_does_not_send)
{
    downlink.map.ucd_count = 1; /* so that nobody sends yet */
    step(20);
    misses_ucds = true;
    downlink.ucd.change_count = 1;
    run_out();
    cr_expect_eq(count_given_up(WR_REASON_NO_REGION), 10);
}
