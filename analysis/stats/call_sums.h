/* The admission sums. Each event says all that is needed, so no call is remembered. */
#ifndef WR_ANALYSIS_STATS_CALL_SUMS_H
#define WR_ANALYSIS_STATS_CALL_SUMS_H

#include "analysis/stats/tally.h"

enum { WR_DECISION_KINDS = WR_CALL_RESIZE_REFUSED + 1 };

/* Of the calls of one class and network. */
typedef struct {
    uint64_t offered;
    uint64_t offloaded;
    double wait_us;
    double late_us; /* each change of the busy channels, times how far into the stretch it came */
    uint64_t decisions[WR_DECISION_KINDS];
    double served_us[WR_DECISION_KINDS];
} wr_call_counts;

/* A run makes millions of events a second, so they go into these few counts, and the counts into a
 * tally only at the end of each stretch: a slice, or the part of one that the trial reaches. */
typedef struct {
    wr_slices *slices;
    double channels;
    int64_t warmup_us;
    int64_t start_us; /* of the stretch */
    int64_t end_us;
    int64_t last_us;              /* of the last decision */
    bool has_gone_back;           /* a decision came before the one before it */
    int64_t last_arrival_us;      /* or the end of the warm-up */
    double late_since_arrival_us; /* like `late_us`, for the time since then */
    uint64_t preemptions;
    double busy[WR_CLASS_COUNT][2];
    wr_call_counts counts[WR_CLASS_COUNT][2]; /* [1] is the commercial network */
} wr_call_sums;

void wr_call_sums_begin(wr_call_sums *sums);

/* Tallies all that came before `time_us`, and the time itself. */
void wr_call_sums_advance(wr_call_sums *sums, int64_t time_us);

/* The same at the end of the trial, with the time since the last arrival. */
void wr_call_sums_finish(wr_call_sums *sums, int64_t time_us);

/* Follows the time since the last arrival. Give it every batch of events, of any kinds. */
void wr_call_sums_follow_arrivals(wr_call_sums *sums, const wr_event *events, size_t count);

static inline void wr_call_sums_add(wr_call_sums *sums, const wr_call_event *call)
{
    if (call->time_us >= sums->end_us) {
        wr_call_sums_advance(sums, call->time_us);
    }
    const int network = call->network == WR_NETWORK_COMMERCIAL;
    wr_call_counts *counts = &sums->counts[call->call_class][network];
    sums->busy[call->call_class][network] += call->units_change;
    sums->has_gone_back |= call->time_us < sums->last_us;
    sums->last_us = call->time_us;
    if (call->time_us >= sums->start_us) {
        counts->late_us += call->units_change * (double)(call->time_us - sums->start_us);
        sums->preemptions += call->decision == WR_CALL_PREEMPTED;
    }
    if (call->arrived_us >= sums->warmup_us) {
        const bool is_admitted = call->decision == WR_CALL_ADMITTED;
        counts->offered += call->is_first;
        counts->decisions[call->decision]++;
        counts->served_us[call->decision] += (double)call->served_us;
        counts->wait_us += (double)(is_admitted * (call->time_us - call->arrived_us));
        counts->offloaded += is_admitted & call->in_small_cell;
    }
}

#endif
