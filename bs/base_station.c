#include "bs/base_station.h"

#include <stdlib.h>

#include "bs/answers.h"
#include "bs/roster.h"
#include "util/error.h"

enum { UCD_INTERVAL_FRAMES = 20 };
enum { STREAM_ANSWERS, STREAM_ADMISSION };

struct wr_bs {
    wr_bs_config config;
    wr_strategy strategy;
    wr_answers answers;
    wr_roster roster;
    wr_switchboard calls;
    bool has_sent_ucd;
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
    wr_strategy_build(&bs->strategy, config, &config->priority);
    bs->answers = (wr_answers){
        .config = &bs->config, .events = events, .rng = wr_rng_fork(rng, STREAM_ANSWERS)};
    bs->roster = (wr_roster){
        .config = &bs->config,
        .calls = config->admits_calls ? &bs->calls : NULL,
        .emergency_first = config->priority.order == WR_ORDER_EMERGENCY_FIRST,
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
    const int64_t described_frame = bs->frame + bs->config.latency_frames;
    downlink->frame = bs->frame;
    downlink->has_ucd = !bs->has_sent_ucd || bs->frame % UCD_INTERVAL_FRAMES == 0;
    downlink->ucd = bs->strategy.ucd;
    downlink->map.ucd_count = bs->strategy.ucd.change_count;
    downlink->map.regions = wr_strategy_layout(&bs->strategy, described_frame)->regions;
    downlink->map.grants.count = 0;
    downlink->messages.count = 0;
    bs->has_sent_ucd = true;
}

static wr_capacity room_in(const wr_bs *bs, const wr_downlink *downlink)
{
    if (bs->config.answers_per_frame == WR_ANSWERS_UNLIMITED) {
        return (wr_capacity){INT64_MAX, INT64_MAX, INT64_MAX, bs->config.formats.uplink};
    }
    wr_capacity room = wr_capacity_of(bs->config.numerology, &bs->config.formats,
                                      bs->strategy.grid.channels, downlink);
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
    if (bs->roster.emergency_first) {
        wr_roster_send(&bs->roster, true, downlink, &room);
        wr_answers_send(&bs->answers, true, downlink, &room);
    }
    wr_roster_send(&bs->roster, false, downlink, &room);
    wr_answers_send(&bs->answers, false, downlink, &room);
}

bool wr_bs_step(wr_bs *bs, int64_t frame, const wr_heard_uplink *heard, wr_downlink *downlink,
                wr_error *error)
{
    bs->frame = frame;
    if (heard != NULL && heard->codes.count > 0) {
        wr_answers_hear(&bs->answers, &bs->strategy, heard);
    }
    wr_roster_begin(&bs->roster, frame, heard);
    advertise(bs, downlink);
    schedule(bs, downlink);
    const bool failed = wr_answers_failed(&bs->answers) || wr_roster_failed(&bs->roster) ||
                        downlink->messages.failed || downlink->map.grants.failed;
    return failed ? wr_fail_memory(error) : wr_switchboard_is_sound(&bs->calls, error);
}

int64_t wr_bs_next_frame(const wr_bs *bs)
{
    const int64_t next =
        wr_earlier(wr_answers_next_frame(&bs->answers), wr_roster_next_frame(&bs->roster));
    return next > bs->frame ? next : bs->frame + 1;
}

size_t wr_bs_searches(const wr_bs *bs, int64_t frame,
                      wr_ranging_search searches[WR_MAX_OPPORTUNITIES])
{
    const wr_ranging_plan *plan = &wr_strategy_layout(&bs->strategy, frame)->plan;
    for (uint32_t i = 0; i < plan->count; i++) {
        searches[i] = wr_strategy_search(&bs->strategy, &plan->opportunities[i]);
    }
    return plan->count;
}
