/* Follows each caller from its arrival until it connects or fails. A station's events name it by
 * its number, and its call's events by its CID, so the two are joined through the CID that it was
 * given on entering. Without stations, a call is its own caller.
 *
 * A redial is another station or call, whose first event says when its caller first arrived. A
 * failure counts only if no redial follows it, and a caller connects at most once. */
#ifndef WR_ANALYSIS_STATS_CALLER_JOIN_H
#define WR_ANALYSIS_STATS_CALLER_JOIN_H

#include "analysis/stats/attempt_table.h"
#include "analysis/stats/outcomes.h"
#include "util/hash_index.h"

typedef enum { WR_CALLER_TRYING, WR_CALLER_CONNECTED, WR_CALLER_FAILED } wr_caller_state;

/* A station that has no CIDs yet. */
typedef struct {
    int64_t arrived_frame; /* of its caller, first */
    uint32_t caller;
    uint32_t group;
    bool is_redial;
    bool may_redial;
    bool is_done; /* it has entered or given up */
} wr_contender;

/* One that has entered, and will make a call. */
typedef struct {
    int64_t arrived_frame; /* of its caller, first */
    int64_t left_frame;    /* WR_NEVER while it is there */
    int64_t call;          /* its latest, or -1 */
    uint32_t caller;
    uint32_t group;
    uint16_t cid; /* 0 once another station has it */
    bool may_redial;
    wr_caller_state state;
} wr_entrant;

typedef struct {
    /* The scenario's groups, then one for each class, of callers whose group the events omit. */
    WR_ARRAY(wr_caller_group) groups;
    uint32_t named_groups;
    uint32_t default_groups[WR_CLASS_COUNT];
    uint64_t unmatched_calls; /* that no station was known to have made */
    bool has_second_ending;   /* a station entered or gave up when it had done so before */

    WR_ARRAY(wr_contender) contenders; /* by station, from `first_contender` */
    uint32_t first_contender;
    WR_ARRAY(wr_entrant) entrants; /* by id, from 1 */
    WR_ARRAY(uint32_t) vacant;
    WR_ARRAY(uint32_t) by_cid;
    wr_hash_index by_station;
    int64_t latency_frames;
    /* With stations: the callers who have connected, and have not yet entered again. Without: the
     * calls that have neither been admitted nor failed, where callers redial. */
    wr_attempt_table remembered;
} wr_caller_join;

/* Takes a zeroed one. Free it even after a failure, which is for lack of memory. */
bool wr_caller_join_open(wr_caller_join *join, const wr_scenario *scenario);
void wr_caller_join_free(wr_caller_join *join);
bool wr_caller_join_failed(const wr_caller_join *join);

void wr_caller_join_begin(wr_caller_join *join, wr_slicing slicing, int64_t first_frame);

/* Stations must arrive in order of their numbers. */
void wr_caller_join_arrive(wr_caller_join *join, const wr_event *event);

/* In a large crowd, fetches the stations that these events are about, so that the cache misses
 * overlap. */
void wr_caller_join_prefetch(const wr_caller_join *join, const wr_event *events, size_t count);

/* For WR_EVENT_ENTERED, WR_EVENT_REENTERED, WR_EVENT_GAVE_UP and WR_EVENT_LEFT. */
void wr_caller_join_station(wr_caller_join *join, const wr_event *event);

/* For a call that has a CID. */
void wr_caller_join_call(wr_caller_join *join, const wr_call_event *call);

/* Without a base station, where callers redial: in place of wr_caller_join_direct_call(). */
void wr_caller_join_dial(wr_caller_join *join, const wr_dial_event *dial);
void wr_caller_join_dialled_call(wr_caller_join *join, const wr_call_event *call);

/* An index of `groups`. The one that an event names is believed if it is of the event's class. */
static inline uint32_t wr_caller_join_group(const wr_caller_join *join, uint32_t named,
                                            wr_class caller_class)
{
    return named < join->named_groups && join->groups.items[named].caller_class == caller_class
               ? named
               : join->default_groups[caller_class];
}

static inline uint32_t wr_setup_ms(int64_t time_us)
{
    const uint64_t ms = time_us > 0 ? ((uint64_t)time_us + 500) / 1000 : 0;
    return ms < UINT32_MAX ? (uint32_t)ms : UINT32_MAX;
}

/* For a call without a base station. A run makes millions of these a second, in no order that a
 * processor could predict, so the counts are made without branches. */
static inline void wr_caller_join_direct_call(wr_caller_join *join, const wr_call_event *call)
{
    const uint32_t group = wr_caller_join_group(join, call->group_number - 1, call->call_class);
    wr_cohort *cohort = &join->groups.items[group].cohort;
    wr_cohort_slice *slice =
        wr_cohort_at(cohort, (int64_t)((uint64_t)call->arrived_us / WR_FRAME_US));
    const uint32_t decision_bit = 1U << call->decision;
    const bool is_admitted = call->decision == WR_CALL_ADMITTED;
    slice->callers += call->is_first;
    slice->failed += (decision_bit & (1U << WR_CALL_BLOCKED | 1U << WR_CALL_EXPIRED)) != 0;
    slice->connected += is_admitted;
    if (is_admitted > call->is_first) {
        wr_cohort_note_time(cohort, slice, wr_setup_ms(call->time_us - call->arrived_us));
    }
}

#endif
