/* A base station and its stations in one process.
 *
 * One step is the base station's frame f, and then the stations' frame f + latency, which the map
 * of that downlink describes. The uplink then waits until the base station can act on it, in frame
 * f + 2 * latency. Steps in which neither end has anything to do are never taken. */
#include <stdlib.h>

#include "emu/medium.h"
#include "emu/scenario/configure.h"
#include "emu/traffic.h"
#include "ms/pool.h"
#include "util/error.h"

enum { STEPS_PER_ADVANCE = 32 };

typedef struct {
    wr_trial trial;
    int64_t latency_frames;
    int64_t frame; /* the base station's, in the last step */
    int64_t end_frame;
    int64_t arrival_frame;
    bool was_stopped;
    bool writes_downlinks; /* so idle frames go on the air too, with nobody listening */

    wr_traffic traffic;
    wr_ms_pool *stations;
    wr_medium *medium;
    wr_bs *bs;

    wr_downlink downlink;
    wr_sent_uplink sent;
    wr_heard_uplink in_flight[WR_RING_FRAMES];
    uint32_t launched;
    uint32_t landed;
} loopback;

static void note_next_arrival(loopback *loop)
{
    const double time_s = wr_traffic_next_s(&loop->traffic);
    loop->arrival_frame = isinf(time_s) ? WR_NEVER : wr_microseconds(time_s) / WR_FRAME_US;
}

static int64_t next_landing_frame(const loopback *loop)
{
    return loop->landed == loop->launched
               ? WR_NEVER
               : loop->in_flight[loop->landed % WR_RING_FRAMES].frame + loop->latency_frames;
}

static bool is_everyone_done(const loopback *loop)
{
    return loop->arrival_frame == WR_NEVER && loop->landed == loop->launched &&
           wr_bs_is_empty(loop->bs) && wr_ms_pool_next_frame(loop->stations) == WR_NEVER;
}

static int64_t next_step(const loopback *loop)
{
    /* Stations that have to find the cell get the time to, up to the UCD of frame 0. */
    if (loop->medium->broadcast != NULL && loop->frame < 0) {
        return loop->frame + 1;
    }
    const int64_t stations = wr_earlier(wr_ms_pool_next_frame(loop->stations), loop->arrival_frame);
    const int64_t bs = wr_earlier(wr_bs_next_frame(loop->bs), next_landing_frame(loop));
    return wr_earlier(bs, stations < loop->end_frame ? stations - loop->latency_frames : WR_NEVER);
}

static bool broadcast(loopback *loop, const wr_downlink **heard, wr_error *error)
{
    return loop->medium->broadcast == NULL ||
           loop->medium->broadcast(loop->medium, &loop->downlink, heard, error);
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
        note_next_arrival(loop);
    }
    if (!wr_ms_pool_finish(loop->stations, error)) {
        return false;
    }
    if (loop->sent.codes.count + loop->sent.bursts.count == 0) {
        return true;
    }
    wr_heard_uplink *heard = &loop->in_flight[loop->launched++ % WR_RING_FRAMES];
    wr_heard_uplink_begin(heard, frame);
    return loop->medium->carry(loop->medium, &loop->sent, heard, error) &&
           (!wr_heard_uplink_failed(heard) || wr_fail_memory(error));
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
    const wr_heard_uplink *heard = next_landing_frame(loop) == frame
                                       ? &loop->in_flight[loop->landed++ % WR_RING_FRAMES]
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
        return wr_ideal_medium_create(error);
    }
    return spec->scenario->phy == WR_PHY_FULL ? wr_full_medium_create(spec, bs, error)
                                              : wr_ranging_medium_create(spec, bs, error);
}

static bool assemble(loopback *loop, const wr_trial_spec *spec, wr_error *error)
{
    const wr_scenario *scenario = spec->scenario;
    const wr_bs_config bs = wr_scenario_bs(scenario);
    const wr_ms_config ms = wr_scenario_ms(scenario);
    const wr_rng bs_rng = wr_scenario_stream(scenario, spec->index, WR_STREAM_BASE_STATION);
    if (!wr_traffic_open(&loop->traffic, scenario, spec->index, error) ||
        (loop->stations = wr_ms_pool_create(&ms, &loop->trial.events, error)) == NULL ||
        (loop->bs = wr_bs_create(&bs, bs_rng, &loop->trial.events, error)) == NULL) {
        return false;
    }
    note_next_arrival(loop);
    loop->medium = create_medium(spec, loop->bs, error);
    loop->writes_downlinks = scenario->phy == WR_PHY_FULL &&
                             (spec->outputs.recorder != NULL || spec->outputs.capture != NULL);
    return loop->medium != NULL;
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
    /* The cell is on the air early enough for stations to contend in frame 0. */
    loop->frame = -loop->latency_frames - 1;
    loop->end_frame = wr_frames_in(spec->scenario->duration_s);
    if (!assemble(loop, spec, error)) {
        destroy(&loop->trial);
        return NULL;
    }
    return &loop->trial;
}
