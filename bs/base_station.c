/* One frame of the base station's MAC: queue responses to the codes heard (ranging_responses.c),
 * let the priority controller decide (priority_control.c), take the stations' messages
 * (protocol.c), and fill the downlink and the UL-MAP. */
#include "bs/base_station.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "bs/load_estimator.h"
#include "bs/priority_control.h"
#include "bs/protocol.h"
#include "bs/ranging_responses.h"
#include "util/error.h"

/* A new UCD is sent twice, since a station that misses it cannot contend until the next. */
enum { NEW_UCD_FRAMES = 2 };
enum { STREAM_RESPONSES = 0, STREAM_ADMISSION = 1 };

/* The capacity of an empty frame, and all that it depends on. It seldom changes. */
typedef struct {
    wr_ranging_regions regions;
    uint32_t ranging_channels; /* 0 until it has been worked out */
    wr_capacity room;
} cached_capacity;

struct wr_bs {
    wr_bs_config config;
    wr_priority_control control;
    wr_load_estimator estimator;
    wr_ranging_responses responses;
    wr_protocol protocol;
    wr_admission_adapter admission;
    cached_capacity capacities[2]; /* by whether the frame has the UCD */
    uint8_t ucd_count;
    uint32_t ucds_to_send;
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
    if (!wr_priority_control_open(&bs->control, &bs->config, events, error) ||
        (config->admits_calls &&
         !wr_admission_adapter_open(&bs->admission, &config->calls,
                                    wr_rng_fork(rng, STREAM_ADMISSION), events, error))) {
        wr_bs_destroy(bs);
        return NULL;
    }
    bs->ucds_to_send = 1;
    bs->responses =
        wr_ranging_responses_of(&bs->config, events, wr_rng_fork(rng, STREAM_RESPONSES));
    wr_protocol_open(&bs->protocol, &bs->config, config->admits_calls ? &bs->admission : NULL);
    return bs;
}

void wr_bs_destroy(wr_bs *bs)
{
    if (bs != NULL) {
        wr_protocol_close(&bs->protocol);
        wr_priority_control_close(&bs->control);
        wr_ranging_responses_free(&bs->responses);
        wr_admission_adapter_close(&bs->admission);
        free(bs);
    }
}

static void advertise(wr_bs *bs, wr_downlink *downlink)
{
    const wr_strategy *strategy = &bs->control.current;
    const int64_t described_frame = bs->frame + bs->config.latency_frames;
    if (bs->ucd_count != strategy->ucd.change_count) {
        bs->ucd_count = strategy->ucd.change_count;
        bs->ucds_to_send = NEW_UCD_FRAMES;
    }
    downlink->frame = bs->frame;
    downlink->has_ucd = bs->ucds_to_send > 0 || bs->frame % WR_UCD_INTERVAL_FRAMES == 0;
    downlink->ucd = strategy->ucd;
    downlink->map.ucd_count = strategy->ucd.change_count;
    downlink->map.regions = wr_strategy_layout(strategy, described_frame)->regions;
    downlink->map.grants.count = 0;
    downlink->messages.count = 0;
    bs->ucds_to_send -= bs->ucds_to_send > 0;
}

static wr_capacity room_in(const wr_bs *bs, const wr_downlink *downlink)
{
    const wr_capacity unlimited = {INT64_MAX, INT64_MAX, INT64_MAX, bs->config.formats.uplink};
    if (bs->config.answers_per_frame == WR_ANSWERS_UNLIMITED) {
        return unlimited;
    }
    wr_capacity room = bs->config.has_unlimited_frames
                           ? unlimited
                           : wr_capacity_of(bs->config.numerology, &bs->config.formats,
                                            bs->control.current.grid.channels, downlink);
    if (bs->config.answers_per_frame != WR_ANSWERS_THAT_FIT) {
        room.answers = bs->config.answers_per_frame;
    }
    return room;
}

static wr_capacity cached_room_in(wr_bs *bs, const wr_downlink *downlink)
{
    cached_capacity *cached = &bs->capacities[downlink->has_ucd];
    const uint32_t channels = bs->control.current.grid.channels;
    if (cached->ranging_channels != channels ||
        memcmp(&cached->regions, &downlink->map.regions, sizeof cached->regions) != 0) {
        *cached = (cached_capacity){downlink->map.regions, channels, room_in(bs, downlink)};
    }
    return cached->room;
}

/* Stations that hold CIDs are served before new codes, or congestion would keep them all from
 * finishing their entry. */
static void schedule(wr_bs *bs, wr_downlink *downlink)
{
    if (bs->responses.waiting == 0 && !wr_protocol_has_output(&bs->protocol)) {
        return;
    }
    wr_capacity room = cached_room_in(bs, downlink);
    wr_protocol_send(&bs->protocol, true, downlink, &room);
    if (bs->protocol.scheduler.emergency_first) {
        wr_ranging_responses_send(&bs->responses, true, downlink, &room);
    }
    wr_protocol_send(&bs->protocol, false, downlink, &room);
    wr_ranging_responses_send(&bs->responses, false, downlink, &room);
}

static uint32_t most_answers(const wr_bs *bs)
{
    const wr_capacity room = room_in(bs, &(wr_downlink){0});
    const int64_t answer_bits = 8 * (int64_t)wr_message_bytes(&(wr_message){.type = WR_RNG_RSP});
    const int64_t fitting = room.downlink_bits / answer_bits;
    return (uint32_t)fmin((double)(fitting < room.answers ? fitting : room.answers), UINT32_MAX);
}

/* It depends only on what was heard and on the controller, so that decisions are the same whether
 * idle frames are stepped through or skipped. */
static bool is_decision_due(const wr_bs *bs, int64_t frame, const wr_heard_uplink *heard)
{
    return frame >= wr_priority_control_next_frame(&bs->control) ||
           (heard != NULL &&
            heard->codes.count + heard->residuals.count + heard->messages.count > 0);
}

static void run_controller(wr_bs *bs, int64_t frame, const wr_heard_uplink *heard)
{
    wr_frame_load load = {.frame = frame,
                          .connected_emergency = bs->protocol.stations.emergency_count,
                          .most_answers = most_answers(bs)};
    wr_ranging_responses_take_loads(&bs->responses, load.classes);
    if (heard != NULL) {
        wr_load_estimator_read(&bs->estimator,
                               wr_priority_control_strategy(&bs->control, heard->frame), heard,
                               load.classes);
    }
    wr_priority_control_decide(&bs->control, load);
}

bool wr_bs_step(wr_bs *bs, int64_t frame, const wr_heard_uplink *heard, wr_downlink *downlink,
                wr_error *error)
{
    if (heard != NULL && heard->codes.count > 0) {
        wr_ranging_responses_add(&bs->responses,
                                 wr_priority_control_strategy(&bs->control, heard->frame), heard);
    }
    if (wr_priority_control_is_dynamic(&bs->control) && is_decision_due(bs, frame, heard)) {
        run_controller(bs, frame, heard);
    }
    const wr_priority *priority = &bs->control.current.priority;
    bs->frame = frame;
    bs->responses.public_delay_frames = priority->public_delay_frames;
    bs->protocol.scheduler.emergency_first = priority->order == WR_ORDER_EMERGENCY_FIRST;
    wr_protocol_receive(&bs->protocol, frame, heard);
    advertise(bs, downlink);
    schedule(bs, downlink);
    if (wr_priority_control_is_dynamic(&bs->control)) {
        wr_load_estimator_expect(&bs->estimator, frame + bs->config.latency_frames,
                                 bs->responses.loads);
    }
    const bool failed = wr_ranging_responses_failed(&bs->responses) || downlink->messages.failed ||
                        downlink->map.grants.failed;
    return failed ? wr_fail_memory(error)
                  : wr_protocol_check(&bs->protocol, error) &&
                        wr_admission_adapter_check(&bs->admission, error);
}

int64_t wr_bs_next_frame(const wr_bs *bs)
{
    int64_t next = wr_earlier(wr_ranging_responses_next_frame(&bs->responses),
                              wr_protocol_next_frame(&bs->protocol));
    if (wr_priority_control_is_dynamic(&bs->control)) {
        next = wr_earlier(next, wr_priority_control_next_frame(&bs->control));
    }
    return next > bs->frame ? next : bs->frame + 1;
}

bool wr_bs_has_responses(const wr_bs *bs)
{
    return bs->responses.waiting > 0;
}

bool wr_bs_has_stations(const wr_bs *bs)
{
    return bs->protocol.stations.count > 0;
}

size_t wr_bs_searches(const wr_bs *bs, int64_t frame,
                      wr_ranging_search searches[WR_MAX_OPPORTUNITIES])
{
    const wr_strategy *strategy = wr_priority_control_strategy(&bs->control, frame);
    const wr_ranging_plan *plan = &wr_strategy_layout(strategy, frame)->plan;
    for (uint32_t i = 0; i < plan->count; i++) {
        searches[i] = wr_strategy_search(strategy, &plan->opportunities[i]);
    }
    return plan->count;
}
