/* The state of a core, which every policy shares. */
#ifndef WR_ADMISSION_CORE_H
#define WR_ADMISSION_CORE_H

#include "admission/bearer.h"
#include "admission/policy.h"
#include "util/heap.h"
#include "util/list.h"
#include "wirange/admission.h"

typedef enum {
    WR_STATE_UNUSED,
    WR_STATE_ARRIVING,
    WR_STATE_WAITING,
    WR_STATE_SERVED
} wr_call_state;

enum { WR_NO_QUEUE = WR_CLASS_COUNT };

/* Enums are stored in bytes, so that a call is no larger than a cache line. */
typedef struct {
    uint64_t tag;
    double arrived_s;
    double served_s; /* up to its last decision */
    union {
        double decided_s;  /* served: when that decision was taken */
        double deadline_s; /* waiting */
    };
    uint32_t units; /* held */
    uint32_t wanted_units;
    uint32_t min_units;
    uint32_t preemptions;
    wr_rank rank;
    uint8_t call_class; /* wr_class */
    uint8_t state;      /* wr_call_state */
    uint8_t queue;      /* waiting: the wr_class whose queue it is in */
    bool is_elastic;
    bool is_short; /* in the core's `short_calls` */
    bool may_preempt;
    bool is_preemptable;
    bool in_small_cell;
    bool is_new; /* nothing has been decided about it */
} wr_call;

typedef struct {
    wr_list calls;
    uint32_t count;
} wr_queue;

struct wr_admission {
    const wr_policy_rules *rules;
    struct {
        struct wr_policy_state *own;
        struct wr_victims *victims;
        struct wr_sharing *sharing;
    } policy;
    wr_rng rng;
    double now_s;
    bool time_went_back; /* these two are for wr_admission_check_state() */
    bool call_ended_twice;

    wr_call *calls;      /* by id */
    wr_list_link *links; /* by id: for a queue, `short_calls` or the unused ids */
    uint32_t id_limit;   /* every id is below it */
    wr_call_id highest_id;
    wr_call_id first_unused;

    uint32_t free_channels;
    uint32_t admitted[WR_CLASS_COUNT]; /* calls that have been served and have not ended */
    wr_list short_calls;               /* elastic, and served with less than they want */

    wr_queue queues[WR_CLASS_COUNT];
    wr_queue_set occupied_queues;
    uint32_t saving_for; /* the queue that was chosen but whose head does not fit yet */
    wr_heap deadlines;

    wr_decision *decisions;
    size_t decision_count;

    wr_admission_config config; /* from wr_config_in_effect() */
};

static inline uint32_t wr_min_u32(uint32_t a, uint32_t b)
{
    return a < b ? a : b;
}

/* a - b, or 0 when b is larger. */
static inline uint32_t wr_excess(uint32_t a, uint32_t b)
{
    return a > b ? a - b : 0;
}

static inline uint32_t wr_core_guard(const wr_admission *core, wr_class call_class)
{
    return call_class == WR_CLASS_HANDOFF ? 0 : core->config.guard_channels;
}

/* The free channels that a class may take. */
static inline uint32_t wr_core_usable(const wr_admission *core, wr_class call_class)
{
    return wr_excess(core->free_channels, wr_core_guard(core, call_class));
}

static inline bool wr_core_at_limit(const wr_admission *core, wr_class call_class)
{
    return core->admitted[WR_CLASS_PUBLIC] >= core->config.public_limit &&
           call_class == WR_CLASS_PUBLIC;
}

#endif
