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

typedef enum { WR_POLICY_LOSS, WR_POLICY_THRESHOLD } wr_policy;

typedef struct {
    uint32_t length;   /* most calls waiting; 0 for no queue */
    double patience_s; /* mean time before a waiting call gives up; INFINITY for never */
} wr_queue_config;

/* Start from wr_admission_defaults(). */
typedef struct {
    wr_policy policy;
    uint32_t channels;
    uint32_t threshold; /* emergency calls preempt while fewer than this many are active */
    wr_queue_config queues[WR_CLASS_COUNT];
} wr_admission_config;

/* Names a call from its arrival to its last decision, and may be used again after that. Ids are
 * dense, from 1 up to the most calls that were in the core at once, so they can index an array. */
typedef uint32_t wr_call_id;

/* Fields left zero take their defaults. */
typedef struct {
    wr_class call_class;
    uint32_t units; /* channels wanted; 0 means 1 */
    uint64_t tag;   /* the caller's own; every decision about the call repeats it */
} wr_call_request;

typedef enum {
    WR_CALL_ADMITTED,   /* gets channels for the first time */
    WR_CALL_QUEUED,     /* waits, on arrival or straight after WR_CALL_PREEMPTED */
    WR_CALL_PREEMPTED,  /* loses its channels; WR_CALL_QUEUED or WR_CALL_TERMINATED follows */
    WR_CALL_RESUMED,    /* gets channels again after a preemption */
    WR_CALL_BLOCKED,    /* last: refused on arrival */
    WR_CALL_EXPIRED,    /* last: gave up or was released while waiting, and was never served */
    WR_CALL_TERMINATED, /* last: lost after a preemption */
    WR_CALL_COMPLETED,  /* last: released while it was being served */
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
    double served_s; /* time spent holding channels, so far */
} wr_decision;

/* In the order in which they were taken, and valid until the next use of the core. */
typedef struct {
    const wr_decision *items;
    size_t count;
} wr_decisions;

typedef struct wr_admission wr_admission;

wr_admission_config wr_admission_defaults(void);

/* Allocates all that the core will ever need. NULL when the settings are wrong. */
wr_admission *wr_admission_create(const wr_admission_config *config, wr_rng rng, wr_error *error);
void wr_admission_destroy(wr_admission *core);

/* Each of the next three first expires the calls whose patience ended by `now_s`. */
wr_decisions wr_admission_arrive(wr_admission *core, double now_s, const wr_call_request *request);

/* The call hangs up, whether it is served or waiting. An id that names no call is ignored. */
wr_decisions wr_admission_release(wr_admission *core, double now_s, wr_call_id call);
wr_decisions wr_admission_advance(wr_admission *core, double now_s);

/* When wr_admission_advance() next has something to decide; INFINITY for never. */
double wr_admission_next_deadline_s(const wr_admission *core);

#ifdef __cplusplus
}
#endif

#endif
