/* The stations on a radio. When the downlink of frame f has come in, they make and send the uplink
 * of frame f + latency. */
#include <math.h>
#include <stdlib.h>

#include "emu/live/live.h"
#include "emu/modem/frame_clock.h"
#include "emu/traffic.h"
#include "ms/pool.h"
#include "scenario/configure.h"
#include "util/error.h"

enum {
    /* Before a preamble. The stations' own burst is over by then, and they do not listen to it. */
    GUARD_SAMPLES = 3 * WR_PREFIX_SAMPLES,
    /* No obstacle is reported until stations have tried for this long. */
    DIAGNOSIS_DELAY_FRAMES = 100,
    MOST_SLIP_FRAMES = 16,
};

/* One station's peak-to-average power ratio (PAPR), over the power of 1 that the back-off refers
 * to. */
static const double STATION_PEAK_DB = 3;

typedef struct {
    wr_live live;
    const wr_numerology *numerology;
    int64_t latency_frames;
    int32_t most_power_quarter_db;

    wr_ms_modem *modem;
    wr_span input;
    wr_reception last;
    wr_link_monitor monitor;
    int64_t trying_frames;

    bool has_cell;
    int64_t first_frame; /* the scenario's time 0 */
    int64_t end_frame;
    wr_traffic traffic;
    wr_ms_pool *stations;
    wr_sent_uplink sent;
} live_ms;

static int64_t next_arrival_frame(const live_ms *self)
{
    const double time_s = wr_traffic_next_s(&self->traffic);
    return isinf(time_s) ? WR_NEVER : self->first_frame + wr_microseconds(time_s) / WR_FRAME_US;
}

static bool finish(live_ms *self, bool was_stopped, wr_error *error)
{
    wr_live_log_faults(&self->live, self->live.frame);
    wr_trial_end(&self->live.trial, (self->live.frame + 1) * WR_FRAME_US, was_stopped);
    return wr_ms_modem_flush(self->modem, error);
}

static bool fail_without_cell(const live_ms *self, wr_error *error)
{
    const wr_obstacle seen = wr_link_monitor_obstacle(&self->monitor);
    const bool lacks_maps =
        seen == WR_OBSTACLE_NONE || seen == WR_OBSTACLE_NO_PREAMBLE || seen == WR_OBSTACLE_NO_MAP;
    return wr_fail(error, WR_FAILED, "found no cell in %g s of samples: %s",
                   (double)self->live.progress.frames * WR_FRAME_S,
                   lacks_maps ? wr_obstacle_advice(seen) : "no UCD has come");
}

static void count_outcomes(live_ms *self)
{
    wr_live_progress *progress = &self->live.progress;
    const wr_events *events = &self->live.trial.events;
    for (size_t i = 0; i < events->count; i++) {
        const wr_event_kind kind = events->items[i].kind;
        progress->waiting += kind == WR_EVENT_ARRIVED;
        progress->waiting -= kind == WR_EVENT_ENTERED || kind == WR_EVENT_GAVE_UP;
        if (kind == WR_EVENT_ENTERED) {
            progress->entries++;
            wr_link_monitor_entry(&self->monitor);
        }
    }
    progress->codes += self->sent.codes.count;
    wr_link_monitor_uplink(&self->monitor, &self->sent);
}

/* The stations share one transmitter. One that is told to go on raising its power would have the
 * burst turned down for them all. */
static void cap_power(const live_ms *self, wr_sender *sender)
{
    if (sender->correction.power_quarter_db > self->most_power_quarter_db) {
        sender->correction.power_quarter_db = self->most_power_quarter_db;
    }
}

static bool send_uplink(live_ms *self, wr_error *error)
{
    for (size_t i = 0; i < self->sent.codes.count; i++) {
        cap_power(self, &self->sent.codes.items[i].sender);
    }
    for (size_t i = 0; i < self->sent.bursts.count; i++) {
        cap_power(self, &self->sent.bursts.items[i].sender);
    }
    wr_span burst;
    return wr_ms_modem_transmit(self->modem, &self->sent, &burst, error) &&
           wr_radio_transmit(self->live.spec.radio, burst, error);
}

static bool step(live_ms *self, const wr_reception *reception, wr_error *error)
{
    const int64_t frame = reception->frame + self->latency_frames;
    self->live.frame = frame;
    self->live.trial.time_s = (double)(frame - self->first_frame) * WR_FRAME_S;
    wr_ms_pool_begin(self->stations, frame, reception->downlink, &self->sent);
    while (next_arrival_frame(self) <= frame) {
        const wr_arrival arrival = wr_traffic_take(&self->traffic);
        wr_ms_pool_arrive(self->stations, &arrival);
        if (arrival.coverage.is_out_of_coverage) {
            self->monitor.uncovered_frames = WR_T12_FRAMES;
        }
    }
    if (!wr_ms_pool_finish(self->stations, error) || !send_uplink(self, error)) {
        return false;
    }
    if (!wr_traffic_redial_stations(&self->traffic, wr_ms_pool_failures(self->stations),
                                    frame - self->first_frame, error)) {
        return false;
    }
    count_outcomes(self);
    wr_live_log_faults(&self->live, frame);
    const bool are_done =
        next_arrival_frame(self) == WR_NEVER && wr_ms_pool_next_frame(self->stations) == WR_NEVER;
    return !are_done || self->end_frame != WR_NEVER || finish(self, false, error);
}

static void note_reception(live_ms *self, const wr_reception *reception)
{
    wr_live_progress *progress = &self->live.progress;
    progress->frames++;
    progress->pdus_damaged += reception->pdus_damaged;
    if (reception->status != WR_RECEPTION_NO_PREAMBLE) {
        progress->snr_db = reception->snr_db;
        progress->carrier_offset_hz = reception->timing.offset_hz;
        progress->clock_error_ppm =
            1e6 * (reception->timing.frame_samples / self->numerology->frame_samples - 1);
    }
    if (self->has_cell) {
        const int64_t passed = reception->frame - self->last.frame;
        progress->frames_lost += (uint64_t)passed - (reception->status == WR_RECEPTION_GOOD);
    }
    wr_link_monitor_downlink(&self->monitor, reception, self->traffic.arrived);
    self->trying_frames = progress->waiting > 0 || !self->has_cell ? self->trying_frames + 1 : 0;
    progress->obstacle = self->trying_frames >= DIAGNOSIS_DELAY_FRAMES
                             ? wr_link_monitor_obstacle(&self->monitor)
                             : WR_OBSTACLE_NONE;
    self->last = *reception;
}

/* The frame numbers have jumped further than the time that has passed. */
static bool has_restarted(const live_ms *self, const wr_reception *reception)
{
    const int64_t samples = reception->timing.start.sample - self->last.timing.start.sample;
    return self->has_cell && reception->frame - self->last.frame >
                                 samples / self->numerology->frame_samples + MOST_SLIP_FRAMES;
}

static bool take_reception(live_ms *self, const wr_reception *reception, wr_error *error)
{
    const wr_scenario *scenario = self->live.spec.scenario;
    if (reception->status == WR_RECEPTION_OTHER_LATENCY) {
        return wr_fail(error, WR_BAD_INPUT,
                       "the base station's cell.latency is not %u; give both ends the same",
                       scenario->cell.latency_frames);
    }
    if (has_restarted(self, reception)) {
        return wr_fail(error, WR_FAILED, "the base station has started anew, or is another one");
    }
    if (self->has_cell && reception->frame + self->latency_frames >= self->end_frame) {
        self->live.frame = self->end_frame - 1;
        return finish(self, false, error);
    }
    note_reception(self, reception);
    if (!self->has_cell && reception->downlink != NULL && reception->downlink->has_ucd) {
        const int64_t frames = wr_frames_in(scenario->duration_s);
        self->has_cell = true;
        self->trying_frames = 0;
        self->first_frame = reception->frame + self->latency_frames;
        self->end_frame = frames == WR_NEVER ? WR_NEVER : self->first_frame + frames;
    }
    if (self->has_cell) {
        return step(self, reception, error);
    }
    return (double)self->live.progress.frames * WR_FRAME_S < scenario->radio.search_s ||
           fail_without_cell(self, error);
}

/* Once synchronised, only its next downlink is read, and no further than that. */
static bool read_radio(live_ms *self, wr_error *error)
{
    const int64_t now = wr_radio_time(self->live.spec.radio);
    const int64_t start = wr_timing_after(self->last.timing, 1).start.sample;
    const int64_t end = start + wr_uplink_start_samples(self->numerology) - GUARD_SAMPLES;
    const bool is_synchronised = self->last.status != WR_RECEPTION_PENDING &&
                                 self->last.status != WR_RECEPTION_NO_PREAMBLE && now < end;
    const bool skips = is_synchronised && self->live.spec.recorder == NULL;
    return wr_live_receive(&self->live, skips ? start - GUARD_SAMPLES : now,
                           is_synchronised ? end : now + self->numerology->frame_samples / 4,
                           &self->input, error);
}

static bool run_some(wr_trial *trial, wr_error *error)
{
    live_ms *self = (live_ms *)trial;
    if (trial->should_stop) {
        return finish(self, true, error);
    }
    if (self->input.count == 0 && !read_radio(self, error)) {
        return false;
    }
    if (self->input.count == 0) {
        return !wr_radio_status_of(self->live.spec.radio)->has_ended ||
               (self->has_cell ? finish(self, false, error) : fail_without_cell(self, error));
    }
    wr_reception reception;
    return wr_ms_modem_receive(self->modem, &self->input, &reception, error) &&
           (reception.status == WR_RECEPTION_PENDING || take_reception(self, &reception, error));
}

static void destroy(wr_trial *trial)
{
    live_ms *self = (live_ms *)trial;
    wr_sent_uplink_free(&self->sent);
    wr_ms_pool_destroy(self->stations);
    wr_traffic_close(&self->traffic);
    wr_ms_modem_destroy(self->modem);
    free(self);
}

wr_live *wr_live_ms_create(const wr_live_spec *spec, wr_error *error)
{
    const wr_scenario *scenario = spec->scenario;
    wr_ms_config config = wr_scenario_ms(scenario);
    config.observer = spec->observer;
    live_ms *self = calloc(1, sizeof *self);
    if (self == NULL) {
        wr_fail_memory(error);
        return NULL;
    }
    self->live = wr_live_from(spec);
    self->live.trial = (wr_trial){.run_some = run_some, .destroy = destroy};
    self->numerology = wr_numerology_of(scenario->cell.bandwidth);
    self->latency_frames = config.latency_frames;
    self->most_power_quarter_db =
        wr_radio_has(&spec->use.address, WR_RADIO_IS_HARDWARE)
            ? (int32_t)(4 * fmax(0, scenario->radio.usrp.backoff_db - STATION_PEAK_DB))
            : INT32_MAX;
    self->monitor.first_address = config.first_address;
    self->live.frame = -1;
    if (!wr_traffic_open(&self->traffic, scenario, 0, error) ||
        (self->stations = wr_ms_pool_create(&config, &self->live.trial.events, error)) == NULL ||
        (self->modem = wr_ms_modem_create(scenario, 0, spec->capture, error)) == NULL) {
        destroy(&self->live.trial);
        return NULL;
    }
    self->live.findings = wr_ms_modem_findings(self->modem);
    return &self->live;
}
