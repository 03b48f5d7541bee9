/* The base station on a radio. When the uplink of frame f has come in, it makes and sends the
 * downlink of frame f + latency, which leaves it latency - 1 frames of time. If it is too late for
 * that downlink, it skips the signal processing of both, and only the MAC moves on. */
#include <math.h>
#include <stdlib.h>

#include "emu/live/live.h"
#include "emu/modem/bs_modem.h"
#include "scenario/configure.h"
#include "util/error.h"

static const double CODE_POWER_WEIGHT = 0.1; /* of each code in the EWMA */

typedef struct {
    wr_live live;
    const wr_numerology *numerology;
    int64_t latency_frames;
    int64_t origin; /* the radio's time at the start of frame 0 */
    int64_t frame;  /* of the next downlink */
    int64_t end_frame;
    bool was_stopped;
    bool has_failed;

    wr_bs *bs;
    wr_bs_modem *modem;
    wr_downlink downlink;
    wr_heard_uplink heard;
    wr_sample uplink[];
} live_bs;

static int64_t start_of(const live_bs *self, int64_t frame)
{
    return self->origin + frame * self->numerology->frame_samples;
}

/* After the end there is no downlink to be late for. */
static int64_t next_downlink_time(const live_bs *self)
{
    return self->frame < self->end_frame ? start_of(self, self->frame) : INT64_MAX / 2;
}

/* Receives the uplink of `frame`, one block a call. */
static bool receive_uplink(live_bs *self, int64_t frame, bool *is_complete, wr_error *error)
{
    wr_live *live = &self->live;
    wr_span window = wr_uplink_window(self->numerology, frame);
    window.time += self->origin;
    const int64_t now = wr_radio_time(live->spec.radio);
    const bool records_downlink = live->spec.recorder != NULL && frame >= 0 && now < window.time;
    const int64_t end = records_downlink ? window.time : wr_span_end(window);
    const bool skips =
        frame < 0 || wr_frame_budget_is_late(&live->budget, next_downlink_time(self));
    const int64_t first = skips ? end : records_downlink ? now : window.time;
    wr_span got = {0};
    if (now < end && !wr_live_receive(live, first, end, &got, error)) {
        return false;
    }
    if (got.count > 0 && got.time >= window.time) {
        wr_span_read(got, got.time, got.count, self->uplink + (got.time - window.time));
    }
    *is_complete = wr_radio_time(live->spec.radio) >= wr_span_end(window);
    return true;
}

static bool decode_uplink(live_bs *self, int64_t frame, wr_error *error)
{
    wr_live_progress *progress = &self->live.progress;
    wr_span window = wr_uplink_window(self->numerology, frame);
    window.samples = self->uplink;
    if (!wr_bs_modem_receive(self->modem, frame, window, &self->heard, error)) {
        return false;
    }
    wr_radio_count(self->live.spec.radio, WR_FAULT_SHED_OPPORTUNITIES,
                   wr_bs_modem_shed_opportunities(self->modem));
    for (size_t i = 0; i < self->heard.codes.count; i++) {
        const double power_db = self->heard.codes.items[i].power_db;
        const double mean_db = progress->codes++ > 0 ? progress->code_power_db : power_db;
        progress->code_power_db = mean_db + CODE_POWER_WEIGHT * (power_db - mean_db);
    }
    progress->frames++;
    return true;
}

static bool transmit_downlink(live_bs *self, wr_error *error)
{
    for (size_t i = 0; i < self->downlink.messages.count; i++) {
        const wr_message *message = &self->downlink.messages.items[i];
        self->live.progress.entries +=
            message->type == WR_RNG_RSP && message->rng_rsp.basic_cid != 0;
    }
    wr_span burst;
    if (!wr_bs_modem_transmit(self->modem, &self->downlink, &burst, error)) {
        return false;
    }
    burst.time += self->origin;
    return wr_radio_transmit(self->live.spec.radio, burst, error);
}

/* After the end it runs on only to report the last codes that it heard. */
static void keep_only_codes(wr_events *events)
{
    size_t kept = 0;
    for (size_t i = 0; i < events->count; i++) {
        events->items[kept] = events->items[i];
        kept += events->items[i].kind == WR_EVENT_CODE_HEARD;
    }
    events->count = kept;
}

static bool step(live_bs *self, wr_error *error)
{
    wr_live *live = &self->live;
    const bool is_in_time = !wr_frame_budget_is_late(&live->budget, next_downlink_time(self));
    wr_frame_budget_begin(&live->budget, next_downlink_time(self));
    const int64_t frame = self->frame++;
    const int64_t heard_frame = frame - self->latency_frames;
    const bool hears = heard_frame >= 0 && is_in_time;
    if ((hears && !decode_uplink(self, heard_frame, error)) ||
        !wr_bs_step(self->bs, frame, hears ? &self->heard : NULL, &self->downlink, error)) {
        return false;
    }
    /* What the next uplink loses must read as silence. */
    wr_span_read((wr_span){0}, 0, wr_uplink_window(self->numerology, 0).count, self->uplink);
    live->trial.time_s = (double)frame * WR_FRAME_S;
    if (frame >= self->end_frame) {
        keep_only_codes(&live->trial.events);
        return true;
    }
    live->frame = frame;
    if (!is_in_time) {
        wr_radio_count(live->spec.radio, WR_FAULT_SKIPPED_FRAMES, heard_frame >= 0);
        wr_radio_skip_burst(live->spec.radio);
    } else if (!transmit_downlink(self, error)) {
        return false;
    }
    wr_frame_budget_end(&live->budget);
    wr_live_log_faults(live, frame);
    return true;
}

/* No more downlinks will be sent. */
static void end_now(live_bs *self)
{
    self->end_frame = wr_earlier(self->end_frame, self->frame > 0 ? self->frame : 0);
}

static bool finish(live_bs *self, wr_error *error)
{
    end_now(self);
    wr_live_log_faults(&self->live, self->end_frame - 1);
    wr_trial_end(&self->live.trial, self->end_frame * WR_FRAME_US, self->was_stopped);
    return wr_bs_modem_flush(self->modem, error);
}

/* When it is stopped it still hears the uplinks that are under way, or their codes would count as
 * missed. */
static bool run_some(wr_trial *trial, wr_error *error)
{
    live_bs *self = (live_bs *)trial;
    const wr_radio_status *radio = wr_radio_status_of(self->live.spec.radio);
    const bool have_peers_left =
        self->live.spec.use.peers > 0 && radio->has_begun && radio->peers == 0;
    const bool is_endless = self->end_frame == WR_NEVER;
    if (trial->should_stop || (have_peers_left && is_endless)) {
        self->was_stopped |= self->has_failed || (!is_endless && self->frame < self->end_frame);
        end_now(self);
    }
    const int64_t heard_frame = self->frame - self->latency_frames;
    if (heard_frame >= self->end_frame || self->has_failed || radio->has_ended ||
        (trial->should_stop && !radio->has_begun)) {
        return finish(self, error);
    }
    bool is_complete = false;
    self->has_failed = !receive_uplink(self, heard_frame, &is_complete, error) ||
                       (is_complete && !step(self, error));
    return !self->has_failed;
}

static void destroy(wr_trial *trial)
{
    live_bs *self = (live_bs *)trial;
    wr_heard_uplink_free(&self->heard);
    wr_downlink_free(&self->downlink);
    wr_bs_modem_destroy(self->modem);
    wr_bs_destroy(self->bs);
    free(self);
}

wr_live *wr_live_bs_create(const wr_live_spec *spec, wr_error *error)
{
    const wr_scenario *scenario = spec->scenario;
    wr_bs_config config = wr_scenario_bs(scenario);
    config.observer = spec->observer;
    const size_t uplink_samples = wr_uplink_window(config.numerology, 0).count;
    live_bs *self = calloc(1, sizeof *self + uplink_samples * sizeof(wr_sample));
    if (self == NULL) {
        wr_fail_memory(error);
        return NULL;
    }
    self->live = wr_live_from(spec);
    self->live.trial = (wr_trial){.run_some = run_some, .destroy = destroy};
    self->numerology = config.numerology;
    self->latency_frames = config.latency_frames;
    /* The cell is on the air early enough for stations to contend in frame 0. A recording starts
     * with that frame. */
    self->frame = -self->latency_frames;
    self->origin = wr_radio_has(&spec->use.address, WR_RADIO_PLAYS_RECORDING)
                       ? 0
                       : (self->latency_frames + 1) * config.numerology->frame_samples;
    if (spec->recorder != NULL) {
        wr_recorder_start_at(spec->recorder, self->origin);
    }
    self->end_frame = wr_frames_in(scenario->duration_s);
    const wr_rng rng = wr_scenario_stream(scenario, 0, WR_STREAM_BASE_STATION);
    if ((self->bs = wr_bs_create(&config, rng, &self->live.trial.events, error)) == NULL ||
        (self->modem =
             wr_bs_modem_create(scenario, self->bs, spec->threads, spec->capture, error)) == NULL) {
        destroy(&self->live.trial);
        return NULL;
    }
    wr_ranging_receiver_set_deadline(wr_bs_modem_receiver(self->modem),
                                     &self->live.budget.deadline);
    self->live.findings = wr_bs_modem_findings(self->modem);
    return &self->live;
}
