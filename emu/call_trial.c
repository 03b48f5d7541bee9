/* A trial at phy = none: calls go straight to admission, in continuous time. */
#include <stdlib.h>

#include "emu/scenario/configure.h"
#include "emu/traffic.h"
#include "emu/trial.h"
#include "util/error.h"

typedef struct {
    const wr_ms_profile *profile;
    double length_s;
    double end_s;
    bool has_resized;
} call;

typedef struct {
    wr_trial trial;
    double duration_s;
    wr_traffic traffic;
    wr_switchboard board;
    wr_rng resumed_lengths;
    WR_ARRAY(call) calls; /* by the core's id */
    wr_heap served;       /* those ids, by when each call next resizes or ends */
} call_trial;

static void serve(call_trial *self, wr_call_id id, double now_s)
{
    call *served = &self->calls.items[id];
    const wr_ms_profile *profile = served->profile;
    const bool will_resize = profile->resize_units > 0 && !served->has_resized &&
                             profile->resize_after_s < served->length_s;
    served->end_s = now_s + served->length_s;
    wr_heap_set(&self->served, id, will_resize ? now_s + profile->resize_after_s : served->end_s);
}

/* `arrival` is the call that a first decision is about. */
static bool follow(call_trial *self, wr_decisions decisions, const wr_arrival *arrival)
{
    for (size_t i = 0; i < decisions.count; i++) {
        const wr_decision *decision = &decisions.items[i];
        const wr_call_id id = decision->call;
        if (arrival != NULL && decision->is_first && decision->kind != WR_CALL_BLOCKED) {
            if (!WR_RESERVE(self->calls, id + 1U) || !wr_heap_reserve(&self->served, id + 1U)) {
                return false;
            }
            self->calls.items[id] = (call){arrival->profile, arrival->call_length_s, 0, false};
        }
        if (decision->kind == WR_CALL_ADMITTED || decision->kind == WR_CALL_RESUMED) {
            serve(self, id, decision->time_s);
        } else if (decision->kind == WR_CALL_PREEMPTED) {
            call *preempted = &self->calls.items[id];
            preempted->length_s = wr_law_draw(&preempted->profile->hold_s, &self->resumed_lengths);
            wr_heap_remove(&self->served, id);
        }
    }
    return true;
}

static wr_decisions resize_or_end(call_trial *self, double now_s)
{
    const wr_call_id id = wr_heap_first_id(&self->served);
    call *due = &self->calls.items[id];
    if (now_s < due->end_s) {
        due->has_resized = true;
        wr_heap_set(&self->served, id, due->end_s);
        return wr_switchboard_resize(&self->board, now_s, id, due->profile->resize_units);
    }
    wr_heap_remove(&self->served, id);
    return wr_switchboard_release(&self->board, now_s, id);
}

/* False when memory runs out. */
static bool step(call_trial *self)
{
    const double arrival_s = wr_traffic_next_s(&self->traffic);
    const double served_s = wr_heap_first_time(&self->served);
    const double next_s = served_s <= arrival_s ? served_s : arrival_s;
    if (next_s < self->duration_s) {
        self->trial.time_s = next_s;
        if (next_s == served_s) {
            return follow(self, resize_or_end(self, next_s), NULL);
        }
        const wr_arrival arrival = wr_traffic_take(&self->traffic);
        return follow(self, wr_switchboard_request(&self->board, next_s, &arrival.profile->call, 0),
                      &arrival);
    }
    const double expiry_s = wr_admission_next_deadline_s(self->board.core);
    if (expiry_s < self->duration_s) {
        self->trial.time_s = expiry_s;
        return follow(self, wr_switchboard_advance(&self->board, expiry_s), NULL);
    }
    wr_trial_end(&self->trial,
                 wr_microseconds(isinf(self->duration_s) ? self->trial.time_s : self->duration_s),
                 false);
    return true;
}

static bool run_some(wr_trial *trial, wr_error *error)
{
    call_trial *self = (call_trial *)trial;
    if (trial->should_stop) {
        wr_trial_end(trial, wr_microseconds(trial->time_s), true);
    }
    for (int i = 0; i < WR_TRIAL_BATCH_EVENTS && !trial->is_over; i++) {
        if (!step(self)) {
            return wr_fail_memory(error);
        }
    }
    return wr_switchboard_is_sound(&self->board, error);
}

static void destroy(wr_trial *trial)
{
    call_trial *self = (call_trial *)trial;
    wr_heap_free(&self->served);
    free(self->calls.items);
    wr_switchboard_close(&self->board);
    wr_traffic_close(&self->traffic);
    free(self);
}

wr_trial *wr_call_trial_create(const wr_trial_spec *spec, wr_error *error)
{
    const wr_scenario *scenario = spec->scenario;
    call_trial *self = calloc(1, sizeof *self);
    if (self == NULL) {
        wr_fail_memory(error);
        return NULL;
    }
    self->trial = (wr_trial){.run_some = run_some, .destroy = destroy};
    self->duration_s = scenario->duration_s;
    self->resumed_lengths = wr_scenario_stream(scenario, spec->index, WR_STREAM_RESUMED_CALLS);
    const wr_switchboard_config config = wr_scenario_switchboard(scenario);
    const wr_rng rng = wr_scenario_stream(scenario, spec->index, WR_STREAM_BASE_STATION);
    if (!wr_traffic_open(&self->traffic, scenario, spec->index, error) ||
        !wr_switchboard_open(&self->board, &config, rng, &self->trial.events, error)) {
        destroy(&self->trial);
        return NULL;
    }
    return &self->trial;
}
