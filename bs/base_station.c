#include "bs/base_station.h"

#include <math.h>
#include <stdlib.h>

#include "bs/answers.h"
#include "bs/control.h"
#include "bs/gauge.h"
#include "bs/roster.h"
#include "util/error.h"

/* A new UCD is sent twice, since a station that misses it cannot contend until the next. */
enum { UCD_INTERVAL_FRAMES = 20, NEW_UCD_FRAMES = 2 };
enum { STREAM_ANSWERS, STREAM_ADMISSION };

struct wr_bs {
    wr_bs_config config;
    wr_controller controller;
    wr_gauge gauge;
    wr_answers answers;
    wr_roster roster;
    wr_switchboard calls;
    uint8_t ucd_count;
    uint32_t ucds_owed;
    int64_t frame;
};

wr_bs *wr_bs_create(const wr_bs_config *config, wr_rng rng, wr_events *events, wr_error *error)
{
    wr_bs *bs = calloc(1, sizeof *bs);
    if (bs == NULL) {
        wr_fail_memory(error);
        return NULL;
    }
    bs->config = *config;
    if (config->admits_calls &&
        !wr_switchboard_open(&bs->calls, &config->calls, wr_rng_fork(rng, STREAM_ADMISSION), events,
                             error)) {
        free(bs);
        return NULL;
    }
    bs->ucds_owed = 1;
    wr_controller_open(&bs->controller, &bs->config, events);
    bs->answers = (wr_answers){
        .config = &bs->config, .events = events, .rng = wr_rng_fork(rng, STREAM_ANSWERS)};
    bs->roster = (wr_roster){
        .config = &bs->config,
        .calls = config->admits_calls ? &bs->calls : NULL,
    };
    return bs;
}

void wr_bs_destroy(wr_bs *bs)
{
    if (bs != NULL) {
        wr_roster_free(&bs->roster);
        wr_answers_free(&bs->answers);
        wr_switchboard_close(&bs->calls);
        free(bs);
    }
}

static void advertise(wr_bs *bs, wr_downlink *downlink)
{
    const wr_strategy *strategy = &bs->controller.current;
    const int64_t described_frame = bs->frame + bs->config.latency_frames;
    if (bs->ucd_count != strategy->ucd.change_count) {
        bs->ucd_count = strategy->ucd.change_count;
        bs->ucds_owed = NEW_UCD_FRAMES;
    }
    downlink->frame = bs->frame;
    downlink->has_ucd = bs->ucds_owed > 0 || bs->frame % UCD_INTERVAL_FRAMES == 0;
    downlink->ucd = strategy->ucd;
    downlink->map.ucd_count = strategy->ucd.change_count;
    downlink->map.regions = wr_strategy_layout(strategy, described_frame)->regions;
    downlink->map.grants.count = 0;
    downlink->messages.count = 0;
    bs->ucds_owed -= bs->ucds_owed > 0;
}

static wr_capacity room_in(const wr_bs *bs, const wr_downlink *downlink)
{
    if (bs->config.answers_per_frame == WR_ANSWERS_UNLIMITED) {
        return (wr_capacity){INT64_MAX, INT64_MAX, INT64_MAX, bs->config.formats.uplink};
    }
    wr_capacity room = wr_capacity_of(bs->config.numerology, &bs->config.formats,
                                      bs->controller.current.grid.channels, downlink);
    if (bs->config.answers_per_frame != WR_ANSWERS_THAT_FIT) {
        room.answers = bs->config.answers_per_frame;
    }
    return room;
}

/* Stations that are on their way in go before new codes, or a crowd would keep them all from
 * finishing. */
static void schedule(wr_bs *bs, wr_downlink *downlink)
{
    wr_capacity room = room_in(bs, downlink);
    wr_roster_send(&bs->roster, true, downlink, &room);
    if (bs->roster.emergency_first) {
        wr_answers_send(&bs->answers, true, downlink, &room);
    }
    wr_roster_send(&bs->roster, false, downlink, &room);
    wr_answers_send(&bs->answers, false, downlink, &room);
}

static uint32_t most_answers(const wr_bs *bs)
{
    const wr_capacity room = room_in(bs, &(wr_downlink){0});
    const int64_t answer_bits = 8 * (int64_t)wr_message_bytes(&(wr_message){.type = WR_RNG_RSP});
    const int64_t fitting = room.downlink_bits / answer_bits;
    return (uint32_t)fmin((double)(fitting < room.answers ? fitting : room.answers), UINT32_MAX);
}

/* So that it decides the same whether idle frames are stepped through or skipped. */
static bool has_cause_to_review(const wr_bs *bs, int64_t frame, const wr_heard_uplink *heard)
{
    return frame >= wr_controller_next_frame(&bs->controller) ||
           (heard != NULL &&
            heard->codes.count + heard->residues.count + heard->messages.count > 0);
}

static void review_strategy(wr_bs *bs, int64_t frame, const wr_heard_uplink *heard)
{
    wr_frame_load load = {.frame = frame,
                          .connected_emergency = bs->roster.emergency_holders,
                          .most_answers = most_answers(bs)};
    wr_answers_take_loads(&bs->answers, load.sides);
    if (heard != NULL) {
        wr_gauge_read(&bs->gauge, wr_controller_strategy(&bs->controller, heard->frame), heard,
                      load.sides);
    }
    wr_controller_decide(&bs->controller, load);
}

bool wr_bs_step(wr_bs *bs, int64_t frame, const wr_heard_uplink *heard, wr_downlink *downlink,
                wr_error *error)
{
    if (heard != NULL && heard->codes.count > 0) {
        wr_answers_hear(&bs->answers, wr_controller_strategy(&bs->controller, heard->frame), heard);
    }
    if (bs->config.control != WR_CONTROL_FIXED && has_cause_to_review(bs, frame, heard)) {
        review_strategy(bs, frame, heard);
    }
    const wr_priority *priority = &bs->controller.current.priority;
    bs->frame = frame;
    bs->answers.public_delay_frames = priority->public_delay_frames;
    bs->roster.emergency_first = priority->order == WR_ORDER_EMERGENCY_FIRST;
    wr_roster_begin(&bs->roster, frame, heard);
    advertise(bs, downlink);
    schedule(bs, downlink);
    if (bs->config.control != WR_CONTROL_FIXED) {
        wr_gauge_expect(&bs->gauge, frame + bs->config.latency_frames, bs->answers.loads);
    }
    const bool failed = wr_answers_failed(&bs->answers) || wr_roster_failed(&bs->roster) ||
                        downlink->messages.failed || downlink->map.grants.failed;
    return failed ? wr_fail_memory(error) : wr_switchboard_is_sound(&bs->calls, error);
}

int64_t wr_bs_next_frame(const wr_bs *bs)
{
    int64_t next =
        wr_earlier(wr_answers_next_frame(&bs->answers), wr_roster_next_frame(&bs->roster));
    if (bs->config.control != WR_CONTROL_FIXED) {
        next = wr_earlier(next, wr_controller_next_frame(&bs->controller));
    }
    return next > bs->frame ? next : bs->frame + 1;
}

bool wr_bs_is_empty(const wr_bs *bs)
{
    return bs->answers.waiting == 0 && bs->roster.holders == 0;
}

size_t wr_bs_searches(const wr_bs *bs, int64_t frame,
                      wr_ranging_search searches[WR_MAX_OPPORTUNITIES])
{
    const wr_strategy *strategy = wr_controller_strategy(&bs->controller, frame);
    const wr_ranging_plan *plan = &wr_strategy_layout(strategy, frame)->plan;
    for (uint32_t i = 0; i < plan->count; i++) {
        searches[i] = wr_strategy_search(strategy, &plan->opportunities[i]);
    }
    return plan->count;
}
