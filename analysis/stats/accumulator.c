/* Turns the events of one trial into sums, for a live run and for a log alike. Codes are counted
 * in code_join.c, calls in call_sums.c, and callers in caller_join.c. */
#include "analysis/stats/accumulator.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "analysis/stats/call_sums.h"
#include "analysis/stats/caller_join.h"
#include "analysis/stats/code_join.h"
#include "analysis/stats/first_half.h"
#include "scenario/arrivals.h"
#include "scenario/configure.h"
#include "util/error.h"

enum { MOST_BATCHES = 20, FEWEST_BATCHES = 5 };
enum { CALLS_PER_BATCH = 20 /* a batch lasts this many mean call lengths */ };
static const double SHORTEST_BATCH_S = 2;

struct wr_accumulator {
    wr_slicing slicing;
    wr_trial_result result;
    bool is_in_trial;
    uint32_t stations;
    uint32_t uncounted_stations; /* the first ones, which arrived in the warm-up */
    int64_t first_arrival_frame; /* of the others */
    int64_t last_arrival_frame;
    bool has_stations;
    bool has_admission;
    bool has_bare_calls; /* each call is a caller: there are neither stations nor redials */
    wr_caller_join callers;
    wr_call_sums calls;
    wr_first_half first_half;
    wr_code_join codes;
};

wr_slicing wr_slicing_for_intervals(const wr_scenario *scenario)
{
    const double span_s = scenario->duration_s - scenario->warmup_s;
    double shortest_s = SHORTEST_BATCH_S;
    bool is_steady = scenario->trials == 1 && isfinite(span_s);
    for (size_t i = 0; i < scenario->groups.count; i++) {
        const wr_group *group = &scenario->groups.items[i];
        const double hold_s = scenario->admission.is_present ? group->profile.hold_s.mean : 0;
        const double redialling_s =
            wr_group_most_redials(group, scenario->duration_s) * group->redial.after_s;
        shortest_s = fmax(shortest_s, CALLS_PER_BATCH * fmax(hold_s, redialling_s));
        is_steady &= wr_group_is_steady(group, scenario->warmup_s, scenario->duration_s);
    }
    const double batches = fmin(floor(span_s / shortest_s), MOST_BATCHES);
    const bool has_batches = is_steady && batches >= FEWEST_BATCHES;
    return (wr_slicing){has_batches ? wr_frames_in(span_s / batches) : WR_NEVER, MOST_BATCHES + 1,
                        true};
}

wr_accumulator *wr_accumulator_create(const wr_scenario *scenario, wr_slicing slicing,
                                      wr_error *error)
{
    wr_accumulator *self = calloc(1, sizeof *self);
    if (self == NULL || !wr_caller_join_open(&self->callers, scenario)) {
        wr_accumulator_destroy(self);
        wr_fail_memory(error);
        return NULL;
    }
    self->slicing = slicing;
    self->has_stations = scenario->phy != WR_PHY_NONE;
    self->has_bare_calls = !self->has_stations && !wr_scenario_has_redials(scenario);
    self->has_admission = scenario->admission.is_present;
    self->result.groups = self->callers.groups.items;
    self->result.group_count = self->callers.groups.count;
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
        wr_cohort_free(&self->result.entries[i]);
    }
    wr_caller_join_free(&self->callers);
    free(self->result.slices.tallies.items);
    wr_first_half_free(&self->first_half);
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
    memset(self->result.link_faults, 0, sizeof self->result.link_faults);
    wr_slices *slices = &self->result.slices;
    slices->slice_frames = self->slicing.slice_frames;
    slices->most_slices = self->slicing.most_slices;
    slices->tallies.count = 0;
    self->stations = self->uncounted_stations = 0;
    self->is_in_trial = true;
    self->first_arrival_frame = self->last_arrival_frame = 0;
    wr_call_sums_begin(&self->calls);
    wr_caller_join_begin(&self->callers, self->slicing, slices->first_frame);
    for (int i = 0; i < WR_CLASS_COUNT; i++) {
        wr_cohort_begin(&self->result.entries[i], self->slicing, slices->first_frame);
    }
}

static void end_trial(wr_accumulator *self, const wr_event *end)
{
    wr_slices *slices = &self->result.slices;
    wr_code_join_finish(&self->codes, end->frame);
    wr_call_sums_finish(&self->calls, end->end.time_us);
    for (size_t i = 0; i < self->callers.groups.count; i++) {
        wr_cohort_finish(&self->callers.groups.items[i].cohort);
    }
    wr_tally *first = wr_slices_at(slices, slices->first_frame);
    wr_first_half_finish(&self->first_half, first);
    first->rows[WR_ROW_CELL][WR_SUM_ARRIVAL_SPAN_FRAMES] =
        (double)(self->last_arrival_frame - self->first_arrival_frame);
    self->result.unmatched_calls = self->callers.unmatched_calls;
    self->result.contradiction = self->calls.has_gone_back         ? "a call's time goes back"
                                 : self->callers.has_second_ending ? "a station's entry ends twice"
                                                                   : NULL;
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
    wr_caller_join_arrive(&self->callers, event);
    if (event->frame < self->result.slices.first_frame) {
        self->uncounted_stations++;
        return true;
    }
    if (self->stations == self->uncounted_stations + 1) {
        self->first_arrival_frame = event->frame;
    }
    self->last_arrival_frame = event->frame;
    double *sums =
        wr_slices_at(&self->result.slices, event->frame)->rows[event->station.station_class];
    sums[WR_SUM_STATIONS]++;
    sums[WR_SUM_ARRIVAL_FRAMES] += (double)(event->frame - self->first_arrival_frame);
    self->first_half.stations[event->station.station_class]++;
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
        wr_cohort *entries = &self->result.entries[station->station_class];
        wr_cohort_slice *slice = wr_cohort_at(entries, event->frame);
        slice->callers++;
        wr_cohort_connect(entries, slice, station->entry_frames);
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
        wr_first_half_answer(&self->first_half, pair->station,
                             (wr_class)__builtin_ctz(pair->classes));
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
        wr_caller_join_station(&self->callers, event);
        break;
    case WR_EVENT_REENTERED:
        wr_caller_join_station(&self->callers, event);
        break;
    case WR_EVENT_DIALLED:
        wr_caller_join_dial(&self->callers, &event->dial);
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
    case WR_EVENT_RADIO_FAULT:
        self->result.link_faults[event->fault.kind] += (uint64_t)event->fault.count;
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
    if (self->has_admission) {
        wr_call_sums_follow_arrivals(&self->calls, events, count);
    }
    wr_caller_join_prefetch(&self->callers, events, count);
    const bool has_bare_calls = self->has_bare_calls;
    for (size_t i = 0; i < count; i++) {
        /* A branch that is always right in a run of calls alone, unlike the switch's jump. */
        if (events[i].kind == WR_EVENT_CALL) {
            wr_call_sums_add(&self->calls, &events[i].call);
            if (has_bare_calls) {
                wr_caller_join_direct_call(&self->callers, &events[i].call);
            } else if (self->has_stations) {
                wr_caller_join_call(&self->callers, &events[i].call);
            } else {
                wr_caller_join_dialled_call(&self->callers, &events[i].call);
            }
        } else if (!add_event(self, &events[i], error)) {
            return false;
        }
    }
    const bool failed = self->result.slices.tallies.failed || self->codes.pairs.failed ||
                        wr_first_half_failed(&self->first_half) ||
                        wr_caller_join_failed(&self->callers);
    return !failed || wr_fail_memory(error);
}
