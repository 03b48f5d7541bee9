/* A property test of the three state machines. Stations and a base station run over a link that
 * loses, repeats and invents messages at random. Neither end may raise an event that its table does
 * not allow, or change state unobserved, and nearly every tabled transition must occur. */
#include <stdlib.h>

#include "bs/peer_fsm.h"
#include "emu/medium.h"
#include "emu/traffic.h"
#include "ms/pool.h"
#include "tests/support/scenarios.h"

enum { SEEDS = 96, STATIONS = 150, LATENCY = 2, IN_FLIGHT = 2 * LATENCY, MAX_CIDS = 24 };
enum { MACHINES = 3, MOST_EVENTS = 32, RECENT_CODES = 32, BUSY_FRAMES = 1200 };

static const wr_fsm *const FSMS[MACHINES] = {&wr_contention_fsm, &wr_session_fsm, &wr_peer_fsm};
static const uint32_t FIRST_STATES[MACHINES] = {WR_CONTENTION_IDLE, WR_SESSION_OFF, WR_PEER_FREE};

static const char CELL[] =
    "phy = ideal  cell { max_stations = 24  responses_per_frame = 3 }\n"
    "stations a { per_frame = 1  frames = 50  hold = 400ms  units = 2  resize_units = 1  resize_after = 150ms }\n"
    "stations b { class = emergency  per_frame = 1  frames = 50  start = 500ms  hold = 200ms }\n"
    "stations c { per_frame = 1  frames = 50  start = 1500ms  hold = 70s  units = 2  resize_units = 1  resize_after = 1s }\n";

static const char *const VARIANTS[] = {
    "ranging { retries = 2  period = 100ms }\n"
    "admission { policy = threshold  channels = 12  threshold = 10  queue public { length = 6 } }",
    "ranging { retries = 0  codes = 2  period = 100ms }\n"
    "admission { policy = threshold  channels = 24  threshold = 20  queue public { length = 6 } }",
    "ranging { retries = 5 }",
};

/* How the link misbehaves in one trial. */
typedef struct {
    double loss;       /* of each downlink, UCD, message, grant and code */
    double stray;      /* the chance of one more invented message, in either direction */
    bool never_ranges; /* every code is heard far too late */
    int64_t first_ucd_frame;
    int64_t outage_frame; /* from then on, nothing crosses the link */
} link_faults;

typedef struct {
    wr_fsm_observer observer;
    uint64_t first_address;
    uint32_t states[STATIONS][MACHINES];
    uint32_t reached[MACHINES][MOST_EVENTS]; /* sets of states */
    bool has_skipped;
} checker;

static checker seen;
static link_faults faults;
static wr_rng rng;
static wr_code_attributes recent_codes[RECENT_CODES];

static void note(wr_fsm_observer *observer, const wr_transition *transition)
{
    checker *self = (checker *)observer;
    for (size_t i = 0; i < MACHINES; i++) {
        if (FSMS[i] == transition->fsm) {
            uint32_t *state = &self->states[transition->address - self->first_address][i];
            self->has_skipped |= *state != transition->from;
            *state = transition->to;
            self->reached[i][transition->event] |= 1U << transition->from;
        }
    }
}

static bool happens(double chance)
{
    return wr_rng_uniform(&rng) < chance;
}

#define LOSE_SOME(array)                                                                           \
    do {                                                                                           \
        size_t kept = 0;                                                                           \
        for (size_t at = 0; at < (array).count; at++) {                                            \
            (array).items[kept] = (array).items[at];                                               \
            kept += !happens(faults.loss);                                                         \
        }                                                                                          \
        (array).count = kept;                                                                      \
    } while (0)

static uint64_t any_address(void)
{
    return seen.first_address + wr_rng_below(&rng, STATIONS);
}

static wr_code_attributes any_recent_code(void)
{
    return recent_codes[wr_rng_below(&rng, RECENT_CODES)];
}

static wr_message stray_message(void)
{
    static const wr_message_type TYPES[] = {
        WR_RNG_REQ, WR_RNG_RSP, WR_REG_REQ, WR_REG_RSP,  WR_DSA_REQ, WR_DSA_RSP,
        WR_DSA_RSP, WR_DSA_ACK, WR_DSC_REQ, WR_DSC_RSP,  WR_DSC_ACK, WR_DSD_REQ,
        WR_DSD_RSP, WR_SBC_REQ, WR_SBC_RSP, WR_DREG_CMD, WR_DREG_REQ};
    const uint16_t cid = (uint16_t)(1 + wr_rng_below(&rng, MAX_CIDS));
    wr_message message = {.type = TYPES[wr_rng_below(&rng, WR_COUNT_OF(TYPES))], .cid = cid};
    if (message.type == WR_RNG_REQ) {
        message.cid = WR_RANGING_CID;
        message.rng_req.address = any_address();
    } else if (message.type == WR_RNG_RSP) {
        message.rng_rsp = (wr_rng_rsp){.status = WR_RANGING_SUCCESS,
                                       .basic_cid = cid,
                                       .primary_cid = (uint16_t)(cid + MAX_CIDS),
                                       .address = any_address()};
    } else {
        message.flow.confirmation = happens(0.3) ? WR_CONFIRM_OK : WR_CONFIRM_NO_RESOURCES;
        message.flow.call = (wr_call_request){.call_class = WR_CLASS_PUBLIC, .units = 1};
    }
    return message;
}

/* Returns NULL if the whole of it is lost. */
static const wr_downlink *damage_downlink(wr_downlink *downlink)
{
    downlink->has_ucd = downlink->frame >= faults.first_ucd_frame && !happens(faults.loss);
    LOSE_SOME(downlink->messages);
    LOSE_SOME(downlink->map.grants);
    while (happens(faults.stray)) {
        WR_PUSH(downlink->messages, stray_message());
    }
    for (int i = 0; i < 4 && happens(faults.stray); i++) {
        const bool continues = happens(faults.never_ranges ? 0.7 : 0.3);
        WR_PUSH(
            downlink->messages,
            (wr_message){WR_RNG_RSP, WR_RANGING_CID,
                         .rng_rsp = {.status = continues ? WR_RANGING_CONTINUE : WR_RANGING_SUCCESS,
                                     .code = any_recent_code()}});
    }
    if (happens(faults.stray / 20)) {
        downlink->ucd.change_count++;
        downlink->ucd.groups[WR_FOR_INITIAL].backoff_start = 7;
    }
    if (happens(faults.stray)) {
        WR_PUSH(downlink->map.grants, (wr_grant){WR_BROADCAST_CID, 8, any_recent_code()});
    }
    /* A UCD with no codes, or another window, which no UL-MAP goes with. */
    if (happens(faults.stray / 20)) {
        downlink->ucd = (wr_ucd){.change_count = (uint8_t)(downlink->ucd.change_count + 1)};
    }
    return downlink->frame >= faults.outage_frame || happens(faults.loss / 2) ? NULL : downlink;
}

static void damage_uplink(const wr_sent_uplink *sent, wr_heard_uplink *heard)
{
    for (const wr_sent_code *code = sent->codes.items;
         code != NULL && code < sent->codes.items + sent->codes.count; code++) {
        recent_codes[wr_rng_below(&rng, RECENT_CODES)] = (wr_code_attributes){
            (uint8_t)sent->frame, code->place.symbol, code->place.subchannel, code->code};
    }
    LOSE_SOME(heard->codes);
    LOSE_SOME(heard->messages);
    for (size_t i = 0; i < heard->codes.count; i++) {
        heard->codes.items[i].delay_samples = faults.never_ranges || happens(0.3) ? 20 : 0;
    }
    while (happens(faults.stray)) {
        WR_PUSH(heard->messages, stray_message());
    }
}

typedef struct {
    wr_bs *bs;
    wr_ms_pool *pool;
    wr_medium *medium;
    wr_traffic traffic;
    wr_events events;
    wr_downlink downlink;
    wr_sent_uplink sent;
    wr_heard_uplink heard[IN_FLIGHT];
} cell;

static bool step(cell *self, int64_t frame, wr_error *error)
{
    wr_heard_uplink *uplink = &self->heard[frame % IN_FLIGHT];
    self->events.count = 0;
    if (!wr_bs_step(self->bs, frame, uplink, &self->downlink, error)) {
        return false;
    }
    wr_ms_pool_begin(self->pool, frame + LATENCY, damage_downlink(&self->downlink), &self->sent);
    while (wr_traffic_next_s(&self->traffic) <= (double)frame * WR_FRAME_S) {
        const wr_arrival arrival = wr_traffic_take(&self->traffic);
        wr_ms_pool_arrive(self->pool, &arrival);
    }
    wr_heard_uplink_begin(uplink, frame + LATENCY);
    if (!wr_ms_pool_finish(self->pool, error) ||
        !self->medium->carry(self->medium, &self->sent, uplink, error)) {
        return false;
    }
    damage_uplink(&self->sent, uplink);
    return true;
}

static void draw_faults(uint32_t seed)
{
    static const double LOSSES[] = {0.03, 0.15, 0.35, 0.55};
    static const double STRAYS[] = {0, 0.1, 0.4, 0.7};
    rng = wr_rng_seeded(seed);
    faults.loss = LOSSES[wr_rng_below(&rng, WR_COUNT_OF(LOSSES))];
    faults.stray = STRAYS[wr_rng_below(&rng, WR_COUNT_OF(STRAYS))];
    faults.never_ranges = happens(0.15);
    faults.first_ucd_frame = happens(0.05) ? WR_NEVER : wr_rng_below(&rng, 20);
    faults.outage_frame = happens(0.3) ? 100 + wr_rng_below(&rng, 300) : WR_X5_FRAMES + BUSY_FRAMES;
}

static void run_trial(uint32_t seed)
{
    char text[1024];
    snprintf(text, sizeof text, "seed = %u\n%s%s", seed, CELL,
             VARIANTS[seed % WR_COUNT_OF(VARIANTS)]);
    wr_scenario scenario = scenario_of(text);
    wr_bs_config bs = wr_scenario_bs(&scenario);
    wr_ms_config ms = wr_scenario_ms(&scenario);
    bs.observer = ms.observer = &seen.observer;
    seen.first_address = ms.first_address;
    for (size_t i = 0; i < STATIONS; i++) {
        memcpy(seen.states[i], FIRST_STATES, sizeof FIRST_STATES);
    }
    draw_faults(seed);

    wr_error error;
    cell self = {.medium = wr_ideal_medium_create(&scenario, 0, &error)};
    self.bs = wr_bs_create(&bs, wr_rng_seeded(seed), &self.events, &error);
    self.pool = wr_ms_pool_create(&ms, &self.events, &error);
    bool is_sound = wr_traffic_open(&self.traffic, &scenario, 0, &error);
    /* In the end the link is down, and every timer must run out. */
    for (int64_t frame = 0; is_sound && (frame < BUSY_FRAMES || wr_bs_has_stations(self.bs) ||
                                         wr_ms_pool_next_frame(self.pool) != WR_NEVER);
         frame++) {
        faults.stray = frame < BUSY_FRAMES ? faults.stray : 0;
        is_sound = step(&self, frame, &error) && (frame < 4 * (int64_t)WR_X1_FRAMES ||
                                                  wr_fail(&error, WR_FAILED, "it does not end"));
    }
    cr_assert(is_sound, "seed %u: %s", seed, error.message);
    cr_assert_not(seen.has_skipped, "seed %u: a state changed without an event", seed);

    for (size_t i = 0; i < IN_FLIGHT; i++) {
        wr_heard_uplink_free(&self.heard[i]);
    }
    wr_sent_uplink_free(&self.sent);
    wr_downlink_free(&self.downlink);
    wr_traffic_close(&self.traffic);
    wr_ms_pool_destroy(self.pool);
    wr_bs_destroy(self.bs);
    self.medium->destroy(self.medium);
    free(self.events.items);
    wr_scenario_free(&scenario);
}

/* An event in one of the states that accept it is one transition. A few need rare coincidences. */
static void expect_coverage(const wr_fsm *fsm, const uint32_t reached[MOST_EVENTS])
{
    int tabled = 0;
    int taken = 0;
    for (uint32_t event = 0; event < fsm->event_count; event++) {
        cr_expect_neq(reached[event], 0, "%s never had %s", fsm->name, fsm->events[event].name);
        tabled += __builtin_popcount(fsm->events[event].from);
        taken += __builtin_popcount(reached[event]);
    }
    cr_log_info("%s took %d of its %d transitions", fsm->name, taken, tabled);
    cr_expect_geq(taken, 0.9 * tabled, "%s took %d of its %d transitions", fsm->name, taken,
                  tabled);
}

Test(transitions, a_lossy_link_raises_every_event_and_only_where_the_tables_allow)
{
    seen.observer.notify = note;
    for (uint32_t seed = 1; seed <= SEEDS; seed++) {
        run_trial(seed);
    }
    for (size_t i = 0; i < MACHINES; i++) {
        expect_coverage(FSMS[i], seen.reached[i]);
    }
}
