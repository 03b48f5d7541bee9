#include "analysis/accumulator.h"

#include <math.h>
#include <stdlib.h>

#include "analysis/call_sums.h"
#include "analysis/code_join.h"
#include "analysis/ranking.h"
#include "emu/scenario/configure.h"
#include "util/error.h"

enum { BATCHES = 20, CALLS_PER_BATCH = 20 /* a batch lasts this many mean call lengths */ };
static const double SHORTEST_BATCH_S = 2;

struct wr_accumulator {
    wr_slicing slicing;
    wr_trial_result result;
    bool is_in_trial;
    uint32_t stations;
    uint32_t uncounted_stations; /* the first ones, which arrived in the warm-up */
    wr_call_sums calls;
    wr_ranking ranking;
    wr_code_join codes;
};

wr_slicing wr_slicing_for_intervals(const wr_scenario *scenario)
{
    const double batch_s = (scenario->duration_s - scenario->warmup_s) / BATCHES;
    bool is_steady = scenario->trials == 1 && isfinite(batch_s) && batch_s >= SHORTEST_BATCH_S;
    for (size_t i = 0; i < scenario->groups.count; i++) {
        const wr_group *group = &scenario->groups.items[i];
        const double hold_s = scenario->admission.is_present ? group->profile.hold_s.mean : 0;
        is_steady &= group->rate_per_s != WR_REAL_NONE && group->start_s <= scenario->warmup_s &&
                     group->stop_s >= scenario->duration_s && batch_s >= CALLS_PER_BATCH * hold_s;
    }
    return (wr_slicing){is_steady ? wr_frames_in(batch_s) : WR_NEVER, BATCHES + 1};
}

wr_accumulator *wr_accumulator_create(const wr_scenario *scenario, wr_slicing slicing,
                                      wr_error *error)
{
    wr_accumulator *self = calloc(1, sizeof *self);
    if (self == NULL) {
        wr_fail_memory(error);
        return NULL;
    }
    self->slicing = slicing;
    self->result.slices.first_frame = wr_frames_in(scenario->warmup_s);
    self->calls = (wr_call_sums){.slices = &self->result.slices,
                                 .channels = scenario->admission.core.channels};
    self->codes.slices = &self->result.slices;
    self->codes.loses_collided = scenario->phy == WR_PHY_IDEAL;
    self->codes.horizon_frames =
        wr_frames_in(scenario->ranging.t3_s) + 2 * (int64_t)scenario->cell.latency_frames + 2;
    return self;
}

void wr_accumulator_destroy(wr_accumulator *self)
{
    if (self == NULL) {
        return;
    }
    for (int i = 0; i < WR_CLASS_COUNT; i++) {
        wr_histogram_free(&self->result.entry_frames[i]);
    }
    free(self->result.slices.tallies.items);
    wr_ranking_free(&self->ranking);
    wr_code_join_free(&self->codes);
    free(self);
}

void wr_accumulator_map_to(wr_accumulator *self, wr_collision_map *map)
{
    self->codes.map = map;
}

wr_trial_result *wr_accumulator_result(wr_accumulator *self)
{
    return &self->result;
}

static void begin_trial(wr_accumulator *self)
{
    wr_slices *slices = &self->result.slices;
    slices->slice_frames = self->slicing.slice_frames;
    slices->most_slices = self->slicing.most_slices;
    slices->tallies.count = 0;
    self->stations = self->uncounted_stations = 0;
    self->is_in_trial = true;
    wr_call_sums_begin(&self->calls);
}

static void end_trial(wr_accumulator *self, const wr_event *end)
{
    wr_slices *slices = &self->result.slices;
    wr_code_join_finish(&self->codes, end->frame);
    wr_call_sums_advance(&self->calls, end->end.time_us);
    wr_ranking_finish(&self->ranking, wr_slices_at(slices, slices->first_frame));
    self->result.simulated_s = (double)end->end.time_us / 1e6;
    self->result.was_interrupted = end->end.interrupted;
    self->is_in_trial = false;
}

static bool is_counted(const wr_accumulator *self, uint32_t station)
{
    return station >= self->uncounted_stations && station < self->stations;
}

static bool add_arrival(wr_accumulator *self, const wr_event *event, wr_error *error)
{
    if (event->station.station != self->stations++) {
        return wr_fail(error, WR_BAD_INPUT, "expected station %u to arrive next",
                       self->stations - 1);
    }
    if (event->frame < self->result.slices.first_frame) {
        self->uncounted_stations++;
    } else {
        wr_slices_at(&self->result.slices, event->frame)
            ->rows[event->station.station_class][WR_SUM_STATIONS]++;
        self->ranking.stations[event->station.station_class]++;
    }
    return true;
}

static void add_outcome(wr_accumulator *self, const wr_event *event)
{
    const wr_station_event *station = &event->station;
    if (!is_counted(self, station->station)) {
        return;
    }
    double *sums = wr_slices_at(&self->result.slices, event->frame)->rows[station->station_class];
    if (event->kind == WR_EVENT_ENTERED) {
        sums[WR_SUM_ENTERED]++;
        sums[WR_SUM_ENTRY_MS] += station->entry_frames * (WR_FRAME_US / 1000.0);
        sums[WR_SUM_ENTRY_ATTEMPTS] += station->attempts;
        wr_histogram_count(&self->result.entry_frames[station->station_class],
                           station->entry_frames);
    } else if (event->kind == WR_EVENT_GAVE_UP) {
        sums[WR_SUM_GAVE_UP]++;
        sums[WR_SUM_FIRST_REASON + station->reason]++;
    } else {
        sums[WR_SUM_LOST] += station->reason != WR_REASON_RELEASED;
    }
}

static void add_answer(wr_accumulator *self, const wr_answer_event *answer)
{
    const wr_code_pair *pair =
        wr_code_join_find(&self->codes, answer->code_frame, answer->opportunity, answer->code);
    if (pair != NULL && pair->senders == 1 && pair->is_entry && is_counted(self, pair->station)) {
        wr_ranking_answer(&self->ranking, pair->station, (wr_class)__builtin_ctz(pair->classes));
    }
}

static bool add_event(wr_accumulator *self, const wr_event *event, wr_error *error)
{
    switch (event->kind) {
    case WR_EVENT_ARRIVED:
        return add_arrival(self, event, error);
    case WR_EVENT_CODE_SENT:
        wr_code_join_sent(&self->codes, event->frame, &event->code,
                          is_counted(self, event->code.station));
        break;
    case WR_EVENT_ENTERED:
    case WR_EVENT_GAVE_UP:
    case WR_EVENT_LEFT:
        add_outcome(self, event);
        break;
    case WR_EVENT_CODE_HEARD:
        wr_code_join_heard(&self->codes, event->frame, &event->code);
        break;
    case WR_EVENT_ANSWERED:
        add_answer(self, &event->answer);
        break;
    case WR_EVENT_ANSWER_DROPPED:
        wr_slices_at(&self->result.slices, event->frame)
            ->rows[WR_ROW_CELL][WR_SUM_ANSWERS_DROPPED]++;
        break;
    case WR_EVENT_TRIAL_END:
        end_trial(self, event);
        break;
    default:
        break;
    }
    return true;
}

bool wr_accumulator_add(wr_accumulator *self, const wr_event *events, size_t count, wr_error *error)
{
    if (!self->is_in_trial) {
        begin_trial(self);
    }
    for (size_t i = 0; i < count; i++) {
        /* A branch that is always right in a run of calls alone, unlike the switch's jump. */
        if (events[i].kind == WR_EVENT_CALL) {
            wr_call_sums_add(&self->calls, &events[i].call);
        } else if (!add_event(self, &events[i], error)) {
            return false;
        }
    }
    bool failed = self->result.slices.tallies.failed || self->codes.pairs.failed ||
                  wr_ranking_failed(&self->ranking);
    for (int i = 0; i < WR_CLASS_COUNT; i++) {
        failed |= self->result.entry_frames[i].bins.failed;
    }
    return !failed || wr_fail_memory(error);
}
