/* A set of callers, each counted in the slice of time in which it arrived, whenever it connected or
 * failed. The counts of a slice thus add up, and slices can serve as the batches of an interval. */
#ifndef WR_ANALYSIS_STATS_COHORT_H
#define WR_ANALYSIS_STATS_COHORT_H

#include "analysis/stats/histogram.h"
#include "analysis/stats/interval.h"
#include "analysis/stats/tally.h"

typedef struct {
    int64_t callers;
    int64_t redials;
    int64_t connected;
    int64_t failed;
    /* Of wr_coarse_bin(time). It serves only to tell how a quantile varies between slices. */
    wr_histogram coarse_times;
} wr_cohort_slice;

/* A zeroed one is empty. */
typedef struct {
    wr_slicing slicing;
    int64_t first_frame;
    WR_ARRAY(wr_cohort_slice) slices; /* those past `count` are empty, and keep their memory */
    wr_histogram times;               /* of those who connected */
    wr_cohort_slice discarded;        /* takes those of the warm-up, or who find no memory */
    /* The slice that was used last, which is nearly always the next one wanted. */
    wr_cohort_slice *recent;
    int64_t recent_frame;
    uint64_t recent_frames;
} wr_cohort;

void wr_cohort_free(wr_cohort *cohort);

/* Empties it for a trial whose warm-up ends at `first_frame`. */
void wr_cohort_begin(wr_cohort *cohort, wr_slicing slicing, int64_t first_frame);

wr_cohort_slice *wr_cohort_seek(wr_cohort *cohort, int64_t frame);

static inline wr_cohort_slice *wr_cohort_at(wr_cohort *cohort, int64_t frame)
{
    return (uint64_t)(frame - cohort->recent_frame) < cohort->recent_frames
               ? cohort->recent
               : wr_cohort_seek(cohort, frame);
}

/* A time to its seven leading bits. */
static inline uint32_t wr_coarse_bin(uint32_t time)
{
    const uint32_t dropped = 25 - (uint32_t)__builtin_clz(time | 64);
    return 64 * dropped + (time >> dropped);
}

/* Of a caller who is counted as connected. One whose time is not noted has connected at once. */
static inline void wr_cohort_note_time(wr_cohort *cohort, wr_cohort_slice *slice, uint32_t time)
{
    if (cohort->slicing.is_for_intervals && slice != &cohort->discarded) {
        wr_histogram_count(&cohort->times, time);
        wr_histogram_count(&slice->coarse_times, wr_coarse_bin(time));
    }
}

static inline void wr_cohort_connect(wr_cohort *cohort, wr_cohort_slice *slice, uint32_t time)
{
    slice->connected++;
    wr_cohort_note_time(cohort, slice, time);
}

/* At the end of a trial, gives a time of 0 to those who connected without one. */
void wr_cohort_finish(wr_cohort *cohort);

/* Adds trial number `trial` to a pool, whose slices are then independent units: the batches of the
 * first trial, and from the second on twenty sets of whole trials. False if memory ran out. */
bool wr_cohort_pool(wr_cohort *pool, const wr_cohort *more, uint64_t trial);

/* Adds a trial slice by slice. The coarser slicing wins. False if memory ran out. */
bool wr_cohort_overlay(wr_cohort *sum, const wr_cohort *more);

/* The outcome's sums, by wr_sum, of the callers who arrived in these frames. */
void wr_cohort_sum(const wr_cohort *cohort, int64_t from_frame, int64_t frames,
                   double sums[WR_SUM_COUNT]);

/* Of a pool, for the ratio of two of those sums. */
wr_moments wr_cohort_moments(const wr_cohort *pool, wr_sum numerator, wr_sum denominator);

/* The time by which this share of all the callers had connected; NAN if so many never did. */
double wr_cohort_quantile(const wr_cohort *cohort, double share);
wr_bounds wr_cohort_quantile_bounds(const wr_cohort *pool, double share, double cluster_size);

#endif
