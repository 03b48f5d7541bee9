/* Call admission with preemption and queues.
 *
 * The core only decides. Its caller reports that a call arrived, that a call ended or that time
 * has passed, and gets back a list of decisions. It has no clock, thread or I/O, and draws only on
 * the random stream it was created with. Times are seconds on the caller's clock, and never go
 * back. One core serves one thread at a time. */
#ifndef WIRANGE_ADMISSION_H
#define WIRANGE_ADMISSION_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#include "wirange/error.h"
#include "wirange/rng.h"

#ifdef __cplusplus
extern "C" {
#endif

typedef enum { WR_CLASS_EMERGENCY, WR_CLASS_HANDOFF, WR_CLASS_PUBLIC } wr_class;
enum { WR_CLASS_COUNT = 3 };

/* What happens when no channel is free. A policy ignores the settings that it has no use for. */
typedef enum {
    WR_POLICY_LOSS,              /* block */
    WR_POLICY_THRESHOLD,         /* emergency calls preempt; handoff and public queues */
    WR_POLICY_SINGLE_PREEMPTION, /* the same with no threshold, and no call is preempted twice */
    WR_POLICY_PROBABILISTIC,     /* three queues: handoff first, then by lot */
    WR_POLICY_ROUND_ROBIN,       /* three queues: handoff first, then in turns */
    WR_POLICY_DEADLINE,          /* emergency and handoff queues, by weighted deadline */
    WR_POLICY_CLASSICAL,         /* nested shares, and preemption of less urgent bearers */
    WR_POLICY_COURTEOUS,         /* the same, after trying a loan and the small cells */
} wr_policy;

#define WR_NO_LIMIT UINT32_MAX

typedef enum { WR_PATIENCE_EXPONENTIAL, WR_PATIENCE_FIXED } wr_patience_law;

typedef enum {
    WR_DEADLINE_REMAINING,  /* compare the patience that the two heads have left, if finite */
    WR_DEADLINE_MEMORYLESS, /* draw lots, with the odds that two fresh calls would have */
} wr_deadline_model;

typedef struct {
    uint32_t length;   /* most calls waiting; 0 for no queue */
    double patience_s; /* mean time before a waiting call gives up; INFINITY for never */
} wr_queue_config;

/* How bearers fall into groups, which are listed from the least urgent up. */
typedef enum {
    WR_GROUP_BY_NETWORK,     /* CAMF: commercial, public safety */
    WR_GROUP_BY_USAGE,       /* RUS-CAMF: those two in routine use, then in an emergency */
    WR_GROUP_BY_COEFFICIENT, /* G-CAMF: `group_count` intervals of the coefficient */
} wr_grouping;

/* The first group has the whole shared band and nobody below it: only its threshold is read. */
typedef struct {
    double max_coefficient; /* where its interval ends; falls from each group to the next */
    uint32_t limit;         /* shared channels that it and the groups above may hold together */
    uint32_t loan_cap;      /* most channels that it lends to the group below */
    double loss_tolerance;  /* it lends while its recent loss is below this */
    double loss_threshold;  /* it borrows while its recent loss is at least this */
} wr_bearer_group_config;

typedef struct {
    uint32_t channels;
    double until_s; /* it takes bearers that are expected to end by then; INFINITY for any */
} wr_small_cell_config;

enum { WR_MAX_BEARER_GROUPS = 16, WR_MAX_SMALL_CELLS = 16 };

/* For the classical and courteous policies. */
typedef struct {
    uint32_t public_safety_channels; /* dedicated bands; the other channels are the shared band */
    uint32_t commercial_channels;
    wr_grouping grouping;
    uint32_t group_count; /* read only with WR_GROUP_BY_COEFFICIENT */
    wr_bearer_group_config groups[WR_MAX_BEARER_GROUPS];
    double loss_window_s; /* the time constant with which recent loss forgets */
    uint32_t small_cell_count;
    wr_small_cell_config small_cells[WR_MAX_SMALL_CELLS];
} wr_sharing_config;

/* Start from wr_admission_defaults(). */
typedef struct {
    wr_policy policy;
    uint32_t channels;
    uint32_t guard_channels; /* the last free ones are kept for handoff calls */
    uint32_t public_limit;   /* most public calls at once, preempted ones included */
    wr_queue_config queues[WR_CLASS_COUNT];
    wr_patience_law patience_law;

    uint32_t threshold;     /* emergency calls preempt while fewer than this many are active */
    double emergency_share; /* probabilistic: the emergency queue's odds, from 0 to 1 */
    uint32_t period;        /* round robin: one turn in this many is the emergency queue's */
    uint32_t super_count;   /* round robin: most unused turns that it saves */
    double balance;         /* deadline: from 0, emergency first, to INFINITY, handoff first */
    wr_deadline_model deadline_model;
    wr_sharing_config sharing;
} wr_admission_config;

/* By default the network follows from the ARP if there is one; else emergency calls are public
 * safety and the others commercial. */
typedef enum { WR_NETWORK_DEFAULT, WR_NETWORK_PUBLIC_SAFETY, WR_NETWORK_COMMERCIAL } wr_network;

/* By default the usage follows from the class. */
typedef enum { WR_USAGE_DEFAULT, WR_USAGE_EMERGENCY, WR_USAGE_ROUTINE } wr_usage;

/* What the classical and courteous policies rank a call by. The two flags bind every policy. */
typedef struct {
    wr_network network;
    wr_usage usage;
    uint32_t arp; /* 1 to 8 for public safety, 9 to 15 for commercial; 0 means 4 or 12 */
    uint32_t qci; /* 1 to 9; 0 means 1 */
    bool never_preempts;
    bool never_preempted;
} wr_bearer;

/* Names a call from its arrival to its last decision, and may be used again after that. Ids are
 * dense, from 1 up to the most calls that were in the core at once, so they can index an array. */
typedef uint32_t wr_call_id;

/* Fields left zero take their defaults. */
typedef struct {
    wr_class call_class;
    uint32_t units;     /* channels wanted; 0 means 1 */
    uint64_t tag;       /* the caller's own; every decision about the call repeats it */
    uint32_t min_units; /* below `units`, the call is elastic and makes do with this many */
    double expected_s;  /* its likely length, for the small cells; 0 for unknown */
    wr_bearer bearer;
} wr_call_request;

typedef enum {
    WR_CALL_ADMITTED,       /* gets channels for the first time */
    WR_CALL_QUEUED,         /* waits, on arrival or straight after WR_CALL_PREEMPTED */
    WR_CALL_PREEMPTED,      /* loses its channels; WR_CALL_QUEUED or WR_CALL_TERMINATED follows */
    WR_CALL_RESUMED,        /* gets channels again after a preemption */
    WR_CALL_BLOCKED,        /* last: refused on arrival */
    WR_CALL_EXPIRED,        /* last: gave up or was released while waiting, and was never served */
    WR_CALL_TERMINATED,     /* last: lost after a preemption */
    WR_CALL_COMPLETED,      /* last: released while it was being served */
    WR_CALL_SHRUNK,         /* an elastic call gives up channels to a more urgent one */
    WR_CALL_RESIZED,        /* as it asked, or an elastic call grows into idle channels */
    WR_CALL_RESIZE_REFUSED, /* goes on as it was */
} wr_decision_kind;

typedef struct {
    wr_decision_kind kind;
    wr_call_id call;
    uint64_t tag;
    wr_class call_class;
    bool is_first;        /* the first decision about this call */
    uint32_t units;       /* channels of the cell that the call holds from now on */
    int32_t units_change; /* what this decision adds to them, or takes away */
    uint32_t preemptions; /* of this call, so far */
    double time_s;
    double arrived_s;
    double served_s;           /* time spent holding channels, so far */
    wr_network network;        /* never the default */
    wr_usage usage;            /* never the default */
    bool in_small_cell;        /* the call was offloaded, so `units` and `units_change` are 0 */
    uint32_t small_cell_units; /* channels that it holds there from now on */
} wr_decision;

/* In the order in which they were taken, and valid until the next use of the core. */
typedef struct {
    const wr_decision *items;
    size_t count;
} wr_decisions;

typedef struct wr_admission wr_admission;

wr_admission_config wr_admission_defaults(void);

/* False, with the reason, for settings that wr_admission_create() would refuse. */
bool wr_admission_check(const wr_admission_config *config, wr_error *error);

/* False, with the reason, for a request that wr_admission_arrive() would block as malformed. */
bool wr_admission_check_request(const wr_call_request *request, wr_error *error);

/* From 0.01 to 765, and lower is more urgent. NAN for a malformed request. */
double wr_admission_coefficient(const wr_call_request *request);

/* Allocates all that the core will ever need. NULL when the settings are wrong. */
wr_admission *wr_admission_create(const wr_admission_config *config, wr_rng rng, wr_error *error);
void wr_admission_destroy(wr_admission *core);

/* Each of the next four first expires the calls whose patience ended by `now_s`. */
wr_decisions wr_admission_arrive(wr_admission *core, double now_s, const wr_call_request *request);

/* The call hangs up, whether it is served or waiting. An id that names no call is ignored. */
wr_decisions wr_admission_release(wr_admission *core, double now_s, wr_call_id call);

/* The call now wants `units` channels. It grows only into idle ones, and preempts nobody. */
wr_decisions wr_admission_resize(wr_admission *core, double now_s, wr_call_id call, uint32_t units);
wr_decisions wr_admission_advance(wr_admission *core, double now_s);

/* When wr_admission_advance() next has something to decide; INFINITY for never. */
double wr_admission_next_deadline_s(const wr_admission *core);

/* False, with the reason, once a reported time has gone back or was not a number, or the core's
 * own counts contradict each other. Its decisions are then not to be trusted. Costs O(1). */
bool wr_admission_check_state(const wr_admission *core, wr_error *error);

/* These bear on later decisions only. A share outside 0 to 1 acts as the nearer of the two. */
void wr_admission_set_threshold(wr_admission *core, uint32_t threshold);
void wr_admission_set_emergency_share(wr_admission *core, double share);

#ifdef __cplusplus
}
#endif

#endif
