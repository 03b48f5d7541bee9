/* Both state machines over a link that loses whole downlinks, codes and messages. Whatever is lost,
 * every station must end exactly once, and every channel must come back. */
#include <stdlib.h>

#include "emu/medium.h"
#include "emu/traffic.h"
#include "ms/pool.h"
#include "tests/support/scenarios.h"

enum { STATIONS = 120, CHANNELS = 12, LATENCY = 2, RING = 8, MOST_FRAMES = 200000 };

typedef struct {
    wr_events events;
    wr_traffic traffic;
    wr_ms_pool *pool;
    wr_medium *medium;
    wr_bs *bs;
    wr_downlink downlink;
    wr_sent_uplink sent;
    wr_heard_uplink heard[RING];
    wr_rng rng;
    double loss;
} cell;

static bool is_lost(cell *at)
{
    return wr_rng_uniform(&at->rng) < at->loss;
}

#define THIN(at, array)                                                                            \
    do {                                                                                           \
        size_t kept = 0;                                                                           \
        for (size_t i = 0; i < (array).count; i++) {                                               \
            (array).items[kept] = (array).items[i];                                                \
            kept += !is_lost(at);                                                                  \
        }                                                                                          \
        (array).count = kept;                                                                      \
    } while (0)

static bool step(cell *at, int64_t frame)
{
    wr_error error;
    wr_heard_uplink *landed = &at->heard[(frame + RING - LATENCY) % RING];
    bool is_well = wr_bs_step(at->bs, frame, landed, &at->downlink, &error);
    THIN(at, at->downlink.messages);
    wr_ms_pool_begin(at->pool, frame + LATENCY, is_lost(at) ? NULL : &at->downlink, &at->sent);
    while (wr_traffic_next_s(&at->traffic) <= (double)frame * WR_FRAME_S) {
        const wr_arrival arrival = wr_traffic_take(&at->traffic);
        wr_ms_pool_arrive(at->pool, &arrival);
    }
    wr_heard_uplink *heard = &at->heard[(frame + LATENCY) % RING];
    heard->frame = frame + LATENCY;
    heard->codes.count = heard->messages.count = 0;
    is_well &= wr_ms_pool_finish(at->pool, &error) &&
               at->medium->carry(at->medium, &at->sent, heard, &error);
    THIN(at, heard->codes);
    THIN(at, heard->messages);
    return is_well;
}

static bool is_busy(const cell *at)
{
    return isfinite(wr_traffic_next_s(&at->traffic)) || wr_bs_next_frame(at->bs) != WR_NEVER ||
           wr_ms_pool_next_frame(at->pool) != WR_NEVER;
}

static void check_events(const wr_events *events, double loss)
{
    int entries[STATIONS] = {0};
    int ends[STATIONS] = {0};
    int32_t busy = 0;
    int32_t busiest = 0;
    int preemptions = 0;
    for (size_t i = 0; i < events->count; i++) {
        const wr_event *event = &events->items[i];
        if (event->kind == WR_EVENT_ENTERED) {
            entries[event->station.station]++;
        } else if (event->kind == WR_EVENT_LEFT || event->kind == WR_EVENT_GAVE_UP) {
            ends[event->station.station]++;
            cr_assert(loss > 0 || event->station.reason == WR_REASON_RELEASED);
        } else if (event->kind == WR_EVENT_CALL) {
            busy += event->call.units_change;
            busiest = busy > busiest ? busy : busiest;
            preemptions += event->call.decision == WR_CALL_PREEMPTED;
        }
    }
    int entered = 0;
    for (int station = 0; station < STATIONS; station++) {
        cr_assert(entries[station] <= 1 && ends[station] == 1, "station %d", station);
        entered += entries[station];
    }
    cr_expect_geq(entered, loss <= 0.1 ? STATIONS : STATIONS / 2);
    cr_expect(busy == 0 && busiest == CHANNELS && preemptions > 0, "%d of %d, %d", busy, busiest,
              preemptions);
}

static void run(const wr_scenario *scenario, uint32_t seed, double loss)
{
    wr_error error;
    cell at = {.rng = wr_rng_seeded(seed),
               .loss = loss,
               .medium = wr_ideal_medium_create(scenario, 0, &error)};
    const wr_bs_config bs = wr_scenario_bs(scenario);
    const wr_ms_config ms = wr_scenario_ms(scenario);
    cr_assert(wr_traffic_open(&at.traffic, scenario, seed, &error));
    at.pool = wr_ms_pool_create(&ms, &at.events, &error);
    at.bs = wr_bs_create(&bs, wr_rng_seeded(seed), &at.events, &error);
    int64_t frame = 0;
    while (is_busy(&at) && frame < MOST_FRAMES && step(&at, frame)) {
        frame++;
    }
    cr_expect_not(is_busy(&at), "seed %u, loss %g", seed, loss);
    check_events(&at.events, loss);

    for (int i = 0; i < RING; i++) {
        wr_heard_uplink_free(&at.heard[i]);
    }
    wr_sent_uplink_free(&at.sent);
    wr_downlink_free(&at.downlink);
    wr_bs_destroy(at.bs);
    wr_ms_pool_destroy(at.pool);
    at.medium->destroy(at.medium);
    wr_traffic_close(&at.traffic);
    free(at.events.items);
}

Test(lossy_link, every_station_ends_once_and_every_channel_comes_back)
{
    wr_scenario scenario = scenario_of(
        "phy = ideal\n"
        "cell { max_stations = 60 }\n"
        "ranging { period = 300ms }\n"
        "priority { zone = overlap  code_share = 25%  order = emergency_first  applies_to = all }\n"
        "stations a { per_frame = 1  frames = 60  hold = 2s }\n"
        "stations b { class = handoff  per_frame = 1  frames = 30  hold = 1s  units = 2\n"
        "             min_units = 1  resize_units = 3  resize_after = 200ms }\n"
        "stations c { class = emergency  per_frame = 1  frames = 30  hold = 1s  start = 800ms }\n"
        "admission { policy = threshold  channels = 12  threshold = 6\n"
        "  queue handoff { length = 5  patience = 5s }  queue public { length = 5 } }");
    for (uint32_t seed = 0; seed < 24; seed++) {
        run(&scenario, seed, 0.1 * (seed % 4));
    }
    wr_scenario_free(&scenario);
}
