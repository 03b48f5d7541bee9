/* Calls the admission core, checks its invariants, and turns its decisions into events. */
#include "bs/admission_adapter.h"

#include "util/error.h"

enum { CID_BITS = 16 }; /* a call's tag is its number, then its caller */

bool wr_admission_adapter_open(wr_admission_adapter *adapter,
                               const wr_admission_adapter_config *config, wr_rng rng,
                               wr_events *events, wr_error *error)
{
    *adapter = (wr_admission_adapter){.events = events,
                                      .channels = config->admission.channels,
                                      .policy = config->admission.policy,
                                      .stands_alone = config->stands_alone};
    adapter->core = wr_admission_create(&config->admission, rng, error);
    if (adapter->core != NULL && config->tunes_itself) {
        adapter->tuner = wr_autotuner_create(&config->admission, &config->tuning, error);
        if (adapter->tuner == NULL) {
            wr_admission_adapter_close(adapter);
        }
    }
    return adapter->core != NULL;
}

void wr_admission_adapter_close(wr_admission_adapter *adapter)
{
    wr_admission_destroy(adapter->core);
    wr_autotuner_destroy(adapter->tuner);
    adapter->core = NULL;
    adapter->tuner = NULL;
}

/* Out of line, so that the checks cost the common path only a comparison. */
__attribute__((cold, noinline)) static void fail_invariant(wr_admission_adapter *adapter,
                                                           const char *what)
{
    if (!adapter->failed) {
        adapter->failed = true;
        wr_fail(&adapter->failure, WR_FAILED, "admission is inconsistent: %s", what);
    }
}

/* Member by member, since a compound literal would be cleared and then copied. */
static void fill_event(wr_event *event, const wr_decision *decision, bool stands_alone)
{
    wr_call_event *call = &event->call;
    const uint32_t caller = wr_decision_cid(decision);
    call->call = (int64_t)(decision->tag >> CID_BITS);
    call->time_us = wr_microseconds(decision->time_s);
    call->arrived_us = wr_microseconds(decision->arrived_s);
    call->served_us = wr_microseconds(decision->served_s);
    call->decision = decision->kind;
    call->call_class = decision->call_class;
    call->units_change = decision->units_change;
    call->preemptions = decision->preemptions;
    call->cid = stands_alone ? 0 : caller;
    call->group_number = caller - call->cid;
    call->network = decision->network;
    call->is_first = decision->is_first;
    call->in_small_cell = decision->in_small_cell;
    event->kind = WR_EVENT_CALL;
    event->frame = (int64_t)((uint64_t)call->time_us / WR_FRAME_US);
}

static inline wr_decisions report(wr_admission_adapter *adapter, wr_decisions decisions)
{
    wr_events *events = adapter->events;
    adapter->is_unchecked = true;
    if (!WR_RESERVE(*events, events->count + decisions.count)) {
        return decisions;
    }
    for (size_t i = 0; i < decisions.count; i++) {
        adapter->busy_channels += (uint32_t)decisions.items[i].units_change;
        fill_event(&events->items[events->count++], &decisions.items[i], adapter->stands_alone);
    }
    /* The count is unsigned, so one below 0 is above the capacity too. */
    if (adapter->busy_channels > adapter->channels) {
        fail_invariant(adapter, "the channels given out are not within the cell");
    }
    return decisions;
}

static void autotune(wr_admission_adapter *adapter, double now_s, wr_class call_class)
{
    const wr_autotune_result result =
        wr_autotuner_arrive(adapter->tuner, now_s, call_class, &adapter->failure);
    adapter->failed |= result == WR_AUTOTUNE_FAILED;
    if (result != WR_AUTOTUNE_CHANGED) {
        return;
    }
    const wr_tuned_event tuned = {wr_autotuner_value(adapter->tuner)};
    if (adapter->policy == WR_POLICY_THRESHOLD) {
        wr_admission_set_threshold(adapter->core, (uint32_t)tuned.value);
    } else {
        wr_admission_set_emergency_share(adapter->core, tuned.value);
    }
    WR_PUSH(*adapter->events,
            (wr_event){WR_EVENT_TUNED, wr_microseconds(now_s) / WR_FRAME_US, .tuned = tuned});
}

wr_decisions wr_admission_adapter_request(wr_admission_adapter *adapter, double now_s,
                                          const wr_call_request *request, uint16_t caller)
{
    wr_call_request tagged = *request;
    tagged.tag = adapter->requests++ << CID_BITS | caller;
    const wr_decisions decisions =
        report(adapter, wr_admission_arrive(adapter->core, now_s, &tagged));
    if (adapter->tuner != NULL) {
        autotune(adapter, now_s, request->call_class);
    }
    return decisions;
}

wr_decisions wr_admission_adapter_resize(wr_admission_adapter *adapter, double now_s,
                                         wr_call_id call, uint32_t units)
{
    return report(adapter, wr_admission_resize(adapter->core, now_s, call, units));
}

wr_decisions wr_admission_adapter_release(wr_admission_adapter *adapter, double now_s,
                                          wr_call_id call)
{
    const wr_decisions decisions = wr_admission_release(adapter->core, now_s, call);
    if (decisions.count == 0) {
        fail_invariant(adapter, "a call that had already ended was released");
    }
    return report(adapter, decisions);
}

wr_decisions wr_admission_adapter_advance(wr_admission_adapter *adapter, double now_s)
{
    return report(adapter, wr_admission_advance(adapter->core, now_s));
}
