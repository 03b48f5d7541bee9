/* Discrete-event simulation of a base station and its stations, in one process.
 *
 * One step is the base station's frame f, and then the stations' frame f + latency, which the map
 * of that downlink describes. The uplink then waits until the base station can act on it, in frame
 * f + 2 * latency. A step is taken only if an end has something to do, or the medium says that
 * noise may raise a false alarm. */
#include <stdlib.h>

#include "emu/medium.h"
#include "emu/traffic.h"
#include "ms/pool.h"
#include "scenario/configure.h"
#include "util/error.h"

enum { STEPS_PER_ADVANCE = 32 };

typedef struct {
    wr_trial trial;
    int64_t latency_frames;
    int64_t frame; /* the base station's, in the last step */
    int64_t end_frame;
    int64_t arrival_frame;
    int64_t last_sent_frame; /* of any station */
    int64_t t3_frames;
    bool was_stopped;
    bool writes_downlinks; /* so idle frames go on the air too, with nobody listening */

    wr_traffic traffic;
    wr_ms_pool *stations;
    wr_medium *medium;
    wr_bs *bs;

    wr_downlink downlink;
    wr_sent_uplink sent;
    wr_heard_uplink in_flight[WR_RING_FRAMES];
    uint32_t in_flight_mask; /* only as many as the latency needs are used, and stay in the cache */
    uint32_t uplinks_sent;
    uint32_t uplinks_delivered;
} loopback;

static void update_arrival_frame(loopback *loop)
{
    const double time_s = wr_traffic_next_s(&loop->traffic);
    loop->arrival_frame = isinf(time_s) ? WR_NEVER : wr_microseconds(time_s) / WR_FRAME_US;
}

static int64_t next_delivery_frame(const loopback *loop)
{
    return loop->uplinks_delivered == loop->uplinks_sent
               ? WR_NEVER
               : loop->in_flight[loop->uplinks_delivered & loop->in_flight_mask].frame +
                     loop->latency_frames;
}

/* Once T3 has passed, whatever is still under way is a false alarm. Those never end. */
static bool is_everyone_done(const loopback *loop)
{
    if (loop->arrival_frame != WR_NEVER || wr_bs_has_stations(loop->bs) ||
        wr_ms_pool_next_frame(loop->stations) != WR_NEVER) {
        return false;
    }
    return (loop->uplinks_delivered == loop->uplinks_sent && !wr_bs_has_responses(loop->bs)) ||
           loop->frame > loop->last_sent_frame + loop->t3_frames + loop->latency_frames;
}

static int64_t next_step(const loopback *loop)
{
    /* Stations that must synchronise to the downlink get every frame before frame 0. */
    if (loop->medium->broadcast != NULL && loop->frame < 0) {
        return loop->frame + 1;
    }
    const int64_t outside = wr_earlier(loop->arrival_frame, loop->medium->next_noisy_frame);
    const int64_t stations = wr_earlier(wr_ms_pool_next_frame(loop->stations), outside);
    const int64_t bs = wr_earlier(wr_bs_next_frame(loop->bs), next_delivery_frame(loop));
    return wr_earlier(bs, stations < loop->end_frame ? stations - loop->latency_frames : WR_NEVER);
}

static bool broadcast(loopback *loop, const wr_downlink **heard, wr_error *error)
{
    return loop->medium->broadcast == NULL ||
           loop->medium->broadcast(loop->medium, &loop->downlink, heard, error);
}

static bool send_uplink(loopback *loop, int64_t frame, wr_error *error)
{
    wr_medium *medium = loop->medium;
    if (loop->sent.codes.count + loop->sent.bursts.count > 0) {
        loop->last_sent_frame = frame;
    } else if (frame != medium->next_noisy_frame) {
        return true;
    }
    wr_heard_uplink *heard = &loop->in_flight[loop->uplinks_sent++ & loop->in_flight_mask];
    wr_heard_uplink_begin(heard, frame);
    if (!medium->carry(medium, &loop->sent, heard, error)) {
        return false;
    }
    if (frame == medium->next_noisy_frame) {
        medium->next_noisy_frame = medium->idle_noise != NULL
                                       ? wr_idle_noise_next_frame(medium->idle_noise, frame + 1)
                                       : frame + 1;
    }
    return !wr_heard_uplink_failed(heard) || wr_fail_memory(error);
}

static bool redial(loopback *loop, int64_t frame, wr_error *error)
{
    if (!wr_traffic_redial_stations(&loop->traffic, wr_ms_pool_failures(loop->stations), frame,
                                    error)) {
        return false;
    }
    update_arrival_frame(loop);
    return true;
}

static bool step_stations(loopback *loop, int64_t frame, wr_error *error)
{
    const wr_downlink *downlink = &loop->downlink;
    if (!broadcast(loop, &downlink, error)) {
        return false;
    }
    wr_ms_pool_begin(loop->stations, frame, downlink, &loop->sent);
    while (loop->arrival_frame <= frame) {
        const wr_arrival arrival = wr_traffic_take(&loop->traffic);
        wr_ms_pool_arrive(loop->stations, &arrival);
        update_arrival_frame(loop);
    }
    return wr_ms_pool_finish(loop->stations, error) &&
           (!loop->traffic.has_redials || redial(loop, frame, error)) &&
           send_uplink(loop, frame, error);
}

/* The base station runs on for `latency` frames, only to report the last codes that it heard. */
static void drop_events_past_end(loopback *loop, size_t first)
{
    wr_events *events = &loop->trial.events;
    size_t kept = first;
    for (size_t i = first; i < events->count; i++) {
        if (events->items[i].frame < loop->end_frame) {
            events->items[kept++] = events->items[i];
        }
    }
    events->count = kept;
}

static bool step(loopback *loop, int64_t frame, wr_error *error)
{
    const size_t first_event = loop->trial.events.count;
    const wr_heard_uplink *heard =
        next_delivery_frame(loop) == frame
            ? &loop->in_flight[loop->uplinks_delivered++ & loop->in_flight_mask]
            : NULL;
    loop->frame = frame;
    if (!wr_bs_step(loop->bs, frame, heard, &loop->downlink, error)) {
        return false;
    }
    if (frame + loop->latency_frames < loop->end_frame) {
        return step_stations(loop, frame + loop->latency_frames, error);
    }
    drop_events_past_end(loop, first_event);
    return frame >= loop->end_frame || broadcast(loop, NULL, error);
}

static bool step_idle(loopback *loop, wr_error *error)
{
    return wr_bs_step(loop->bs, ++loop->frame, NULL, &loop->downlink, error) &&
           broadcast(loop, NULL, error);
}

static bool run_some(wr_trial *trial, wr_error *error)
{
    loopback *loop = (loopback *)trial;
    if (trial->should_stop && loop->frame + loop->latency_frames + 1 < loop->end_frame) {
        loop->end_frame = loop->frame + loop->latency_frames + 1;
        loop->was_stopped = true;
    }
    for (int i = 0; i < STEPS_PER_ADVANCE && trial->events.count < WR_TRIAL_BATCH_EVENTS; i++) {
        if (loop->end_frame == WR_NEVER && is_everyone_done(loop)) {
            loop->end_frame = loop->frame + loop->latency_frames + 1;
        }
        const int64_t frame = next_step(loop);
        if (loop->writes_downlinks && loop->frame + 1 < wr_earlier(frame, loop->end_frame)) {
            if (!step_idle(loop, error)) {
                return false;
            }
            continue;
        }
        if (frame == WR_NEVER || frame - loop->latency_frames >= loop->end_frame) {
            wr_trial_end(trial, loop->end_frame * WR_FRAME_US, loop->was_stopped);
            return loop->medium->idle_until == NULL ||
                   loop->medium->idle_until(loop->medium, loop->end_frame, error);
        }
        if (!step(loop, frame, error)) {
            return false;
        }
    }
    trial->time_s = (double)(loop->frame + loop->latency_frames) * WR_FRAME_S;
    return true;
}

static void destroy(wr_trial *trial)
{
    loopback *loop = (loopback *)trial;
    for (int i = 0; i < WR_RING_FRAMES; i++) {
        wr_heard_uplink_free(&loop->in_flight[i]);
    }
    wr_sent_uplink_free(&loop->sent);
    wr_downlink_free(&loop->downlink);
    if (loop->medium != NULL) {
        loop->medium->destroy(loop->medium);
    }
    wr_bs_destroy(loop->bs);
    wr_ms_pool_destroy(loop->stations);
    wr_traffic_close(&loop->traffic);
    free(loop);
}

static wr_medium *create_medium(const wr_trial_spec *spec, const wr_bs *bs, wr_error *error)
{
    if (spec->scenario->phy == WR_PHY_IDEAL) {
        return wr_ideal_medium_create(spec->scenario, spec->index, error);
    }
    return spec->scenario->phy == WR_PHY_FULL ? wr_full_medium_create(spec, bs, error)
                                              : wr_ranging_medium_create(spec, bs, error);
}

static bool assemble(loopback *loop, const wr_trial_spec *spec, wr_error *error)
{
    const wr_scenario *scenario = spec->scenario;
    wr_bs_config bs = wr_scenario_bs(scenario);
    wr_ms_config ms = wr_scenario_ms(scenario);
    bs.observer = ms.observer = spec->outputs.observer;
    const wr_rng bs_rng = wr_scenario_stream(scenario, spec->index, WR_STREAM_BASE_STATION);
    if (!wr_traffic_open(&loop->traffic, scenario, spec->index, error) ||
        (loop->stations = wr_ms_pool_create(&ms, &loop->trial.events, error)) == NULL ||
        (loop->bs = wr_bs_create(&bs, bs_rng, &loop->trial.events, error)) == NULL) {
        return false;
    }
    update_arrival_frame(loop);
    loop->medium = create_medium(spec, loop->bs, error);
    if (loop->medium == NULL) {
        return false;
    }
    wr_ms_pool_use_receivers(loop->stations, loop->medium->receivers);
    loop->t3_frames = bs.t3_frames;
    loop->writes_downlinks = scenario->phy == WR_PHY_FULL &&
                             (spec->outputs.recorder != NULL || spec->outputs.capture != NULL);
    return true;
}

wr_trial *wr_loopback_create(const wr_trial_spec *spec, wr_error *error)
{
    loopback *loop = calloc(1, sizeof *loop);
    if (loop == NULL) {
        wr_fail_memory(error);
        return NULL;
    }
    loop->trial = (wr_trial){.run_some = run_some, .destroy = destroy};
    loop->latency_frames = spec->scenario->cell.latency_frames;
    while (loop->in_flight_mask + 1 < 2 * loop->latency_frames) {
        loop->in_flight_mask = 2 * loop->in_flight_mask + 1;
    }
    /* The cell is on the air early enough for stations to contend in frame 0. */
    loop->frame = -loop->latency_frames - 1;
    loop->end_frame = wr_frames_in(spec->scenario->duration_s);
    if (!assemble(loop, spec, error)) {
        destroy(&loop->trial);
        return NULL;
    }
    return &loop->trial;
}
