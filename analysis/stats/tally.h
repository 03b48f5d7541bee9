/* Sums over a stretch of a trial. Every figure of a summary is one sum, or the ratio of two, so
 * stretches and trials are pooled by adding. */
#ifndef WR_ANALYSIS_STATS_TALLY_H
#define WR_ANALYSIS_STATS_TALLY_H

#include "mac/event.h"

typedef enum {
    WR_SUM_NONE, /* stays 0: the denominator of a plain count */

    /* A cohort keeps these, and a tally leaves them at 0. */
    WR_SUM_CALLERS,
    WR_SUM_CALLER_ATTEMPTS,
    WR_SUM_CONNECTED,
    WR_SUM_FAILED,
    WR_SUM_UNFINISHED,

    WR_SUM_STATIONS,
    WR_SUM_ARRIVAL_FRAMES,      /* since the trial's first arrival that counts */
    WR_SUM_ARRIVAL_SPAN_FRAMES, /* from that one to the last */
    WR_SUM_ENTERED,
    WR_SUM_ENTRY_MS,
    WR_SUM_ENTRY_ATTEMPTS,
    WR_SUM_GAVE_UP,
    WR_SUM_LOST,
    WR_SUM_FIRST_HALF,
    WR_SUM_RANKED, /* the stations that the first half is a share of */

    WR_SUM_ATTEMPTS,
    WR_SUM_COLLIDED,
    WR_SUM_COLLIDED_CROSS_CLASS,
    WR_SUM_COLLIDED_EXPECTED,
    WR_SUM_MISSED,
    WR_SUM_REQUEST_ATTEMPTS,
    WR_SUM_REQUEST_COLLIDED,
    WR_SUM_HEARD,
    WR_SUM_FALSE_ALARMS,
    WR_SUM_ANSWERS_DROPPED,
    WR_SUM_ESTIMATED_ATTEMPTS,
    WR_SUM_ESTIMATED_COLLIDED,

    WR_SUM_OFFERED,
    WR_SUM_SERVED,
    WR_SUM_OFFLOADED,
    WR_SUM_BLOCKED,
    WR_SUM_EXPIRED,
    WR_SUM_PREEMPTED,
    WR_SUM_TERMINATED,
    WR_SUM_COMPLETED,
    WR_SUM_SHRUNK,
    WR_SUM_RESIZES_REFUSED,
    WR_SUM_WAIT_S,
    WR_SUM_COMPLETED_SERVICE_S,
    WR_SUM_TERMINATED_SERVICE_S,
    WR_SUM_BUSY_S, /* channel seconds */
    WR_SUM_MEASURED_S,
    WR_SUM_CAPACITY_S,
    WR_SUM_DRAIN_BUSY_S, /* the part of those that came after the last call had arrived */
    WR_SUM_DRAIN_CAPACITY_S,

    /* wr_tally_derive() fills these in from those above. */
    WR_SUM_CONTENDING,
    WR_SUM_LOSS,
    WR_SUM_SUCCESS,
    WR_SUM_WAITING,
    WR_SUM_ENDED,
    WR_SUM_SERVICE_S,
    WR_SUM_PUBLIC_BUSY_S,
    WR_SUM_LOADED_BUSY_S, /* until the last call arrived */
    WR_SUM_LOADED_CAPACITY_S,

    WR_SUM_FIRST_REASON, /* one for each wr_reason for giving up */
} wr_sum;
enum { WR_SUM_COUNT = WR_SUM_FIRST_REASON + WR_REASON_COUNT };

/* The same sums are kept by class, by zone, by network and for the cell as a whole. */
enum {
    WR_ROW_CLASSES = 0,
    WR_ROW_ZONES = WR_ROW_CLASSES + WR_CLASS_COUNT,
    WR_ROW_NETWORKS = WR_ROW_ZONES + 3,
    WR_ROW_CELL = WR_ROW_NETWORKS + 2,
    WR_ROW_COUNT,
};

typedef struct {
    double rows[WR_ROW_COUNT][WR_SUM_COUNT];
} wr_tally;

void wr_tally_add(wr_tally *sum, const wr_tally *more);
void wr_tally_derive(wr_tally *tally);
double wr_tally_over_classes(const wr_tally *tally, wr_sum sum);

typedef struct {
    int64_t slice_frames;
    size_t most_slices;
    bool is_for_intervals; /* the slices are batches, and not the stretches of a timeline */
} wr_slicing;

/* A trial after its warm-up, cut into equal slices of time. */
typedef struct {
    int64_t first_frame;
    int64_t slice_frames; /* WR_NEVER for one slice */
    size_t most_slices;   /* past this many, the slices double in length */
    WR_ARRAY(wr_tally) tallies;
    wr_tally discarded; /* takes what falls in the warm-up, or finds no memory */
} wr_slices;

wr_tally *wr_slices_grow_to(wr_slices *slices, int64_t frame);

static inline wr_tally *wr_slices_at(wr_slices *slices, int64_t frame)
{
    const int64_t offset = frame - slices->first_frame;
    if (offset < 0) {
        return &slices->discarded;
    }
    const size_t index =
        offset < slices->slice_frames ? 0 : (size_t)(offset / slices->slice_frames);
    return index < slices->tallies.count ? &slices->tallies.items[index]
                                         : wr_slices_grow_to(slices, frame);
}

/* Adds another trial slice by slice. The coarser of the two slicings wins. */
void wr_slices_add(wr_slices *sum, const wr_slices *more);

#endif
