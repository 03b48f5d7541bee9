/* The admission core as wirange uses it, behind a base station or alone: calls are numbered, and
 * every decision becomes an event. */
#ifndef WR_BS_ADMISSION_ADAPTER_H
#define WR_BS_ADMISSION_ADAPTER_H

#include "mac/event.h"
#include "wirange/admission_model.h"

typedef struct {
    wr_admission_config admission;
    bool tunes_itself; /* the policy's parameter follows the measured load */
    wr_autotuner_config tuning;
    bool stands_alone; /* with no base station, a caller is known by its group and has no CID */
} wr_admission_adapter_config;

typedef struct {
    wr_admission *core;
    wr_events *events;
    uint64_t requests;
    wr_policy policy;
    bool stands_alone;
    wr_autotuner *tuner;
    uint32_t channels;
    uint32_t busy_channels; /* the sum of the decisions' changes */
    bool is_unchecked;      /* the core was used since its state was last checked */
    bool failed;            /* tuning did, or an invariant was broken, for this reason: */
    wr_error failure;
} wr_admission_adapter;

bool wr_admission_adapter_open(wr_admission_adapter *adapter,
                               const wr_admission_adapter_config *config, wr_rng rng,
                               wr_events *events, wr_error *error);
void wr_admission_adapter_close(wr_admission_adapter *adapter);

/* `caller` is the basic CID; if it stands alone, the index of the caller's group plus 1. */
wr_decisions wr_admission_adapter_request(wr_admission_adapter *adapter, double now_s,
                                          const wr_call_request *request, uint16_t caller);
wr_decisions wr_admission_adapter_release(wr_admission_adapter *adapter, double now_s,
                                          wr_call_id call);
wr_decisions wr_admission_adapter_resize(wr_admission_adapter *adapter, double now_s,
                                         wr_call_id call, uint32_t units);
wr_decisions wr_admission_adapter_advance(wr_admission_adapter *adapter, double now_s);

static inline bool wr_admission_adapter_is_full(const wr_admission_adapter *adapter)
{
    return adapter->busy_channels == adapter->channels;
}

/* False, with the cause, if anything has gone wrong so far. */
static inline bool wr_admission_adapter_check(wr_admission_adapter *adapter, wr_error *error)
{
    if (adapter->is_unchecked && !adapter->failed) {
        adapter->is_unchecked = false;
        adapter->failed = !wr_admission_check_state(adapter->core, &adapter->failure);
    }
    if (adapter->failed) {
        *error = adapter->failure;
    }
    return !adapter->failed;
}

static inline uint16_t wr_decision_cid(const wr_decision *decision)
{
    return (uint16_t)decision->tag;
}

#endif
