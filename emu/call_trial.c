/* phy = none: a discrete-event simulation of admission alone, in continuous time. There are no
 * frames and no codes: each call goes straight to the admission policy. */
#include <stdlib.h>

#include "emu/traffic.h"
#include "emu/trial.h"
#include "scenario/configure.h"
#include "util/error.h"

typedef struct {
    const wr_ms_profile *profile;
    double length_s; /* from when it is next served */
    double end_s;
    bool has_resized;
    bool has_traced_length;
} call;

typedef struct {
    wr_trial trial;
    double duration_s;
    wr_traffic traffic;
    wr_admission_adapter admission;
    wr_rng resumed_lengths;
    WR_ARRAY(call) calls; /* by the id that admission gave them */
    wr_heap served;       /* those ids, by when each call next resizes or ends */
    wr_arrivals attempts; /* by the same ids, where callers redial */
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

static void suspend(call_trial *self, wr_call_id id, double now_s)
{
    call *preempted = &self->calls.items[id];
    preempted->length_s = wr_resumed_length_s(preempted->profile, preempted->has_traced_length,
                                              preempted->end_s - now_s, &self->resumed_lengths);
    wr_heap_remove(&self->served, id);
}

__attribute__((noinline)) static bool
redial_if_failed(call_trial *self, const wr_decision *decision, const wr_arrival *arrival)
{
    const wr_decision_kind kind = decision->kind;
    const wr_call_id id = decision->call;
    if (arrival != NULL && decision->is_first) {
        if (kind == WR_CALL_BLOCKED) {
            return !arrival->may_redial ||
                   wr_traffic_redial(&self->traffic, arrival, self->trial.time_s);
        }
        if (!WR_RESERVE(self->attempts, id + 1U)) {
            return false;
        }
        self->attempts.items[id] = *arrival;
    }
    wr_arrival *attempt = &self->attempts.items[id];
    attempt->has_connected |= kind == WR_CALL_ADMITTED;
    attempt->call_length_s = self->calls.items[id].length_s;
    const bool has_failed =
        kind == WR_CALL_BLOCKED || kind == WR_CALL_EXPIRED || kind == WR_CALL_TERMINATED;
    return !has_failed || !attempt->may_redial ||
           wr_traffic_redial(&self->traffic, attempt, self->trial.time_s);
}

/* `arrival` is the call that a first decision is about. */
static inline bool apply_decisions(call_trial *self, wr_decisions decisions,
                                   const wr_arrival *arrival)
{
    for (size_t i = 0; i < decisions.count; i++) {
        const wr_decision *decision = &decisions.items[i];
        const wr_call_id id = decision->call;
        if (arrival != NULL && decision->is_first && decision->kind != WR_CALL_BLOCKED) {
            if (!WR_RESERVE(self->calls, id + 1U) || !wr_heap_reserve(&self->served, id + 1U)) {
                return false;
            }
            self->calls.items[id] = (call){.profile = arrival->profile,
                                           .length_s = arrival->call_length_s,
                                           .has_traced_length = arrival->has_traced_length};
        }
        if (decision->kind == WR_CALL_ADMITTED || decision->kind == WR_CALL_RESUMED) {
            serve(self, id, decision->time_s);
        } else if (decision->kind == WR_CALL_PREEMPTED) {
            suspend(self, id, decision->time_s);
        }
        if (self->traffic.has_redials && !redial_if_failed(self, decision, arrival)) {
            return false;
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
        return wr_admission_adapter_resize(&self->admission, now_s, id, due->profile->resize_units);
    }
    wr_heap_remove(&self->served, id);
    return wr_admission_adapter_release(&self->admission, now_s, id);
}

static void report_dial(call_trial *self, wr_arrival *arrival)
{
    const int64_t now_us = wr_microseconds(arrival->time_s);
    if (arrival->redials == 0) {
        arrival->first_arrived_us = now_us;
    }
    const wr_dial_event dial = {
        .call = (int64_t)self->admission.requests,
        .first_arrived_us = arrival->first_arrived_us,
        .caller = arrival->caller,
        .redials = arrival->redials,
        .may_redial = arrival->may_redial,
        .has_connected = arrival->has_connected,
    };
    WR_PUSH(self->trial.events, (wr_event){WR_EVENT_DIALLED, now_us / WR_FRAME_US, .dial = dial});
}

static bool arrive(call_trial *self, double now_s)
{
    wr_arrival arrival = wr_traffic_take(&self->traffic);
    if (self->traffic.has_redials) {
        report_dial(self, &arrival);
    }
    const uint16_t caller = (uint16_t)(arrival.profile->group + 1);
    return apply_decisions(
        self, wr_admission_adapter_request(&self->admission, now_s, &arrival.profile->call, caller),
        &arrival);
}

/* An expiry can let another call in, whose end may then come before `next_s`. In a full cell it
 * cannot, so there it needs no step of its own: the policy handles it with the next event, unless
 * its caller may redial before that. */
static double next_expiry_s(const call_trial *self, double next_s)
{
    return next_s < self->duration_s && !self->traffic.has_redials &&
                   wr_admission_adapter_is_full(&self->admission)
               ? (double)INFINITY
               : wr_admission_next_deadline_s(self->admission.core);
}

static bool step(call_trial *self, wr_error *error)
{
    const double arrival_s = wr_traffic_next_s(&self->traffic);
    const double served_s = wr_heap_first_time(&self->served);
    const double call_s = served_s <= arrival_s ? served_s : arrival_s;
    const double expiry_s = next_expiry_s(self, call_s);
    const double now_s = expiry_s <= call_s ? expiry_s : call_s;
    if (now_s >= self->duration_s) {
        const double end_s = isinf(self->duration_s) ? self->trial.time_s : self->duration_s;
        wr_trial_end(&self->trial, wr_microseconds(end_s), false);
        return true;
    }
    if (now_s < self->trial.time_s) {
        return wr_fail(error, WR_FAILED, "the trial's time went back from %.6f s to %.6f s",
                       self->trial.time_s, now_s);
    }
    self->trial.time_s = now_s;
    if (expiry_s <= call_s) {
        return apply_decisions(self, wr_admission_adapter_advance(&self->admission, now_s), NULL) ||
               wr_fail_memory(error);
    }
    return (served_s <= arrival_s ? apply_decisions(self, resize_or_end(self, now_s), NULL)
                                  : arrive(self, now_s)) ||
           wr_fail_memory(error);
}

static bool run_some(wr_trial *trial, wr_error *error)
{
    call_trial *self = (call_trial *)trial;
    if (trial->should_stop) {
        wr_trial_end(trial, wr_microseconds(trial->time_s), true);
    }
    for (int i = 0; i < WR_TRIAL_BATCH_EVENTS && !trial->is_over; i++) {
        if (!step(self, error)) {
            return false;
        }
    }
    return wr_admission_adapter_check(&self->admission, error);
}

static void destroy(wr_trial *trial)
{
    call_trial *self = (call_trial *)trial;
    wr_heap_free(&self->served);
    free(self->attempts.items);
    free(self->calls.items);
    wr_admission_adapter_close(&self->admission);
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
    wr_admission_adapter_config config = wr_scenario_admission(scenario);
    config.stands_alone = true;
    const wr_rng rng = wr_scenario_stream(scenario, spec->index, WR_STREAM_BASE_STATION);
    if (!wr_traffic_open(&self->traffic, scenario, spec->index, error) ||
        !wr_admission_adapter_open(&self->admission, &config, rng, &self->trial.events, error)) {
        destroy(&self->trial);
        return NULL;
    }
    return &self->trial;
}
