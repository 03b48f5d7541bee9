/* The stations on a radio. When the downlink of frame f has come in, they make and send the uplink
 * of frame f + latency. */
#include <math.h>
#include <stdlib.h>

#include "emu/live/live.h"
#include "emu/modem/frame_clock.h"
#include "emu/traffic.h"
#include "mac/codec/dl_map.h"
#include "ms/pool.h"
#include "phy/ranging/transmitter.h"
#include "scenario/configure.h"
#include "util/error.h"

enum {
    /* Before a preamble. The stations' own burst is over by then, and they do not listen to it. */
    GUARD_SAMPLES = 3 * WR_PREFIX_SAMPLES,
    /* No obstacle is reported until stations have tried for this long. */
    DIAGNOSIS_DELAY_FRAMES = 100,
    MOST_BACKLOG_FRAMES = 4, /* beyond the latency */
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
    int64_t searched_frames;
    int64_t resume_time; /* after a backlog */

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
    return wr_fail(error, WR_FAILED, "%s in %g s of samples: %s",
                   self->has_cell ? "lost the cell, and did not find it again" : "found no cell",
                   self->live.progress.searched_s,
                   lacks_maps ? wr_obstacle_advice(seen) : "no UCD has come");
}

static void count_outcomes(live_ms *self, size_t first_event)
{
    wr_live_progress *progress = &self->live.progress;
    const wr_events *events = &self->live.trial.events;
    for (size_t i = first_event; i < events->count; i++) {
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

/* Of the uplink that the map of this frame describes, less the most that a station may be early. */
static int64_t uplink_time(const live_ms *self, wr_frame_timing timing)
{
    return wr_timing_after(timing, self->latency_frames).start.sample +
           wr_uplink_start_samples(self->numerology) - WR_UPLINK_LEAD_SAMPLES;
}

static bool send_uplink(live_ms *self, wr_error *error)
{
    for (size_t i = 0; i < self->sent.codes.count; i++) {
        cap_power(self, &self->sent.codes.items[i].sender);
    }
    for (size_t i = 0; i < self->sent.bursts.count; i++) {
        cap_power(self, &self->sent.bursts.items[i].sender);
    }
    if (self->sent.codes.count + self->sent.bursts.count == 0) {
        return true;
    }
    wr_live *live = &self->live;
    const int64_t time = uplink_time(self, self->last.timing);
    if (wr_frame_budget_is_late(&live->budget, time)) {
        wr_radio_count(live->spec.radio, WR_FAULT_SHED_CODES, self->sent.codes.count);
        wr_radio_skip_burst(live->spec.radio);
        return true;
    }
    wr_frame_budget_begin(&live->budget, time);
    wr_span burst;
    const bool was_sent = wr_ms_modem_transmit(self->modem, &self->sent, &burst, error) &&
                          wr_radio_transmit(live->spec.radio, burst, error);
    wr_frame_budget_end(&live->budget);
    wr_radio_count(live->spec.radio, WR_FAULT_SHED_CODES, wr_ms_modem_shed_codes(self->modem));
    return was_sent;
}

static bool step(live_ms *self, int64_t frame, const wr_downlink *heard, wr_error *error)
{
    if (frame >= self->end_frame) {
        return finish(self, false, error);
    }
    const size_t first_event = self->live.trial.events.count;
    self->live.frame = frame;
    self->live.trial.time_s = (double)(frame - self->first_frame) * WR_FRAME_S;
    wr_ms_pool_begin(self->stations, frame, heard, &self->sent);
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
    count_outcomes(self, first_event);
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
    const bool is_usable = reception->status == WR_RECEPTION_GOOD && reception->downlink != NULL;
    self->searched_frames = self->has_cell && is_usable ? 0 : self->searched_frames + 1;
    progress->searched_s = (double)self->searched_frames * WR_FRAME_S;
    self->last = *reception;
}

static bool fail_on_latency(const live_ms *self, const wr_reception *reception, wr_error *error)
{
    if (self->has_cell) {
        return wr_fail(error, WR_FAILED,
                       "the base station's cell.latency is no longer %u; start the stations anew",
                       reception->latency_frames);
    }
    if (self->live.spec.scenario->cell.is_latency_auto) {
        return wr_fail(error, WR_FAILED, "the cell's UL-MAP fits no cell.latency from 1 to %d",
                       WR_MAX_LATENCY_FRAMES);
    }
    return wr_fail(error, WR_BAD_INPUT,
                   "the base station's cell.latency is not %u; give both ends the same, or auto",
                   reception->latency_frames);
}

/* The stations are made only now, since they need the cell's latency. */
static bool join_cell(live_ms *self, const wr_reception *reception, wr_error *error)
{
    const wr_live_spec *spec = &self->live.spec;
    if (!wr_scenario_set_latency(spec->scenario, reception->latency_frames, error) ||
        !wr_live_check_latency(spec->scenario, &spec->use, error)) {
        return wr_fail_within(error, "the base station's cell.latency is %u",
                              reception->latency_frames);
    }
    wr_ms_config config = wr_scenario_ms(spec->scenario);
    config.observer = spec->observer;
    const int64_t frames = wr_frames_in(spec->scenario->duration_s);
    self->has_cell = true;
    self->trying_frames = self->searched_frames = 0;
    self->live.progress.searched_s = 0;
    self->latency_frames = reception->latency_frames;
    self->first_frame = reception->frame + self->latency_frames;
    self->end_frame = frames == WR_NEVER ? WR_NEVER : self->first_frame + frames;
    self->live.frame = self->first_frame - 1;
    return (self->stations = wr_ms_pool_create(&config, &self->live.trial.events, error)) != NULL;
}

/* Stations arrive, and their timers run out, in the frames of a gap too. Entry times would
 * otherwise leave the gap out. */
static bool step_to(live_ms *self, const wr_reception *reception, wr_error *error)
{
    wr_live *live = &self->live;
    const int64_t frame = reception->frame + self->latency_frames;
    while (live->frame < frame && !live->trial.is_over) {
        const int64_t next = live->frame + 1;
        if (next == frame && next < self->end_frame &&
            reception->restarts != live->progress.restarts) {
            const uint32_t number = wr_frame_number(reception->frame_number + self->latency_frames);
            WR_PUSH(live->trial.events,
                    (wr_event){WR_EVENT_CELL_RESTARTED, frame, .restart = {number}});
            live->progress.restarts = reception->restarts;
        }
        if (!step(self, next, next == frame ? reception->downlink : NULL, error)) {
            return false;
        }
    }
    return true;
}

static bool take_reception(live_ms *self, const wr_reception *reception, wr_error *error)
{
    if (reception->status == WR_RECEPTION_OTHER_LATENCY) {
        return fail_on_latency(self, reception, error);
    }
    if (!self->has_cell || reception->frame + self->latency_frames < self->end_frame) {
        note_reception(self, reception);
    }
    if (!self->has_cell && reception->downlink != NULL && reception->downlink->has_ucd &&
        reception->latency_frames > 0 && !join_cell(self, reception, error)) {
        return false;
    }
    if (self->has_cell && !step_to(self, reception, error)) {
        return false;
    }
    return self->live.trial.is_over ||
           self->live.progress.searched_s < self->live.spec.scenario->radio.search_s ||
           fail_without_cell(self, error);
}

/* Downlinks that are too old to be answered still hold messages, so a short backlog is worked off.
 * A long one is skipped. */
static void skip_backlog(live_ms *self)
{
    wr_radio *radio = self->live.spec.radio;
    const int64_t received = wr_radio_time(radio);
    const int64_t now = wr_radio_now(radio);
    if (now == WR_NO_CLOCK || received < self->resume_time) {
        return;
    }
    const int64_t frames = (now - received) / self->numerology->frame_samples;
    if (frames > self->latency_frames + MOST_BACKLOG_FRAMES) {
        self->resume_time = now;
        wr_radio_count(radio, WR_FAULT_SKIPPED_FRAMES, (uint64_t)frames);
    }
}

/* Once synchronised, only its next downlink is read, and no further than that. */
static bool read_radio(live_ms *self, wr_error *error)
{
    skip_backlog(self);
    const int64_t received = wr_radio_time(self->live.spec.radio);
    const int64_t now = received > self->resume_time ? received : self->resume_time;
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
    live_ms *self = calloc(1, sizeof *self);
    if (self == NULL) {
        wr_fail_memory(error);
        return NULL;
    }
    self->live = wr_live_from(spec);
    self->live.trial = (wr_trial){.run_some = run_some, .destroy = destroy};
    self->numerology = wr_numerology_of(scenario->cell.bandwidth);
    self->most_power_quarter_db =
        wr_radio_has(&spec->use.address, WR_RADIO_IS_HARDWARE)
            ? (int32_t)(4 * fmax(0, scenario->radio.usrp.backoff_db - STATION_PEAK_DB))
            : INT32_MAX;
    self->monitor.first_address = wr_scenario_ms(scenario).first_address;
    self->live.frame = -1;
    if (!wr_traffic_open(&self->traffic, scenario, 0, error) ||
        (self->modem = wr_ms_modem_create(scenario, 0, spec->capture, error)) == NULL) {
        destroy(&self->live.trial);
        return NULL;
    }
    wr_ms_modem_set_deadline(self->modem, &self->live.budget.deadline);
    self->live.findings = wr_ms_modem_findings(self->modem);
    return &self->live;
}
