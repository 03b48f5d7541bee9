/* Counts and setup times by time of arrival. Its slices are the batches of the method of batch
 * means. */
#include "analysis/stats/cohort.h"

#include <math.h>
#include <stdlib.h>

#include "util/timer_wheel.h"

enum { SETS_OF_TRIALS = 20 };

void wr_cohort_free(wr_cohort *cohort)
{
    for (size_t i = 0; i < cohort->slices.capacity; i++) {
        wr_histogram_free(&cohort->slices.items[i].coarse_times);
    }
    free(cohort->slices.items);
    wr_histogram_free(&cohort->times);
}

static void clear_slice(wr_cohort_slice *slice)
{
    slice->callers = slice->redials = slice->connected = slice->failed = 0;
    wr_histogram_clear(&slice->coarse_times);
}

static void add_slice(wr_cohort_slice *sum, const wr_cohort_slice *more)
{
    sum->callers += more->callers;
    sum->redials += more->redials;
    sum->connected += more->connected;
    sum->failed += more->failed;
    wr_histogram_add(&sum->coarse_times, &more->coarse_times);
}

void wr_cohort_begin(wr_cohort *cohort, wr_slicing slicing, int64_t first_frame)
{
    for (size_t i = 0; i < cohort->slices.count; i++) {
        clear_slice(&cohort->slices.items[i]);
    }
    wr_histogram_clear(&cohort->times);
    cohort->slices.count = 0;
    cohort->slicing = slicing;
    cohort->first_frame = first_frame;
    cohort->recent_frames = 0;
}

/* Makes one slice of every `run` that follow each other. */
static void merge_slices(wr_cohort *cohort, size_t run)
{
    for (size_t i = 1; i < cohort->slices.count; i++) {
        add_slice(&cohort->slices.items[i / run], &cohort->slices.items[i]);
        clear_slice(&cohort->slices.items[i]);
    }
    cohort->slices.count = (cohort->slices.count + run - 1) / run;
}

static void coarsen(wr_cohort *cohort)
{
    merge_slices(cohort, 2);
    cohort->slicing.slice_frames *= 2;
    cohort->recent_frames = 0;
}

static wr_cohort_slice *slice_at(wr_cohort *cohort, size_t index)
{
    if (!WR_RESERVE(cohort->slices, index + 1)) {
        return &cohort->discarded;
    }
    cohort->slices.count = index < cohort->slices.count ? cohort->slices.count : index + 1;
    return &cohort->slices.items[index];
}

wr_cohort_slice *wr_cohort_seek(wr_cohort *cohort, int64_t frame)
{
    const int64_t offset = frame - cohort->first_frame;
    if (offset < 0) {
        return &cohort->discarded;
    }
    while ((size_t)(offset / cohort->slicing.slice_frames) >= cohort->slicing.most_slices) {
        coarsen(cohort);
    }
    const int64_t index = offset / cohort->slicing.slice_frames;
    cohort->recent = slice_at(cohort, (size_t)index);
    cohort->recent_frame = cohort->first_frame + index * cohort->slicing.slice_frames;
    cohort->recent_frames = (uint64_t)cohort->slicing.slice_frames;
    return cohort->recent;
}

void wr_cohort_finish(wr_cohort *cohort)
{
    for (size_t i = 0; cohort->slicing.is_for_intervals && i < cohort->slices.count; i++) {
        wr_cohort_slice *slice = &cohort->slices.items[i];
        const uint64_t at_once = (uint64_t)slice->connected - slice->coarse_times.total;
        wr_histogram_count_zeros(&slice->coarse_times, at_once);
        wr_histogram_count_zeros(&cohort->times, at_once);
    }
}

static bool has_failed(const wr_cohort *cohort)
{
    bool failed = cohort->slices.failed || cohort->times.bins.failed;
    for (size_t i = 0; i < cohort->slices.count; i++) {
        failed |= cohort->slices.items[i].coarse_times.bins.failed;
    }
    return failed;
}

bool wr_cohort_pool(wr_cohort *pool, const wr_cohort *more, uint64_t trial)
{
    if (trial > 0 && pool->slicing.is_for_intervals) {
        merge_slices(pool, pool->slices.count + 1);
    }
    /* In a pool this tells that the slices are still the first trial's batches. */
    pool->slicing = (wr_slicing){.is_for_intervals = trial == 0};
    for (size_t i = 0; i < more->slices.count; i++) {
        add_slice(slice_at(pool, trial == 0 ? i : trial % SETS_OF_TRIALS), &more->slices.items[i]);
    }
    wr_histogram_add(&pool->times, &more->times);
    return !has_failed(pool) && !has_failed(more);
}

bool wr_cohort_overlay(wr_cohort *sum, const wr_cohort *more)
{
    if (sum->slicing.slice_frames == 0) {
        wr_cohort_begin(sum, more->slicing, more->first_frame);
    }
    while (sum->slicing.slice_frames < more->slicing.slice_frames) {
        coarsen(sum);
    }
    for (size_t i = 0; i < more->slices.count; i++) {
        add_slice(wr_cohort_at(sum, sum->first_frame + (int64_t)i * more->slicing.slice_frames),
                  &more->slices.items[i]);
    }
    return !sum->slices.failed && !more->slices.failed;
}

static void add_to_sums(double *sums, const wr_cohort_slice *slice)
{
    sums[WR_SUM_CALLERS] += (double)slice->callers;
    sums[WR_SUM_CALLER_ATTEMPTS] += (double)(slice->callers + slice->redials);
    sums[WR_SUM_CONNECTED] += (double)slice->connected;
    sums[WR_SUM_FAILED] += (double)slice->failed;
    sums[WR_SUM_UNFINISHED] += (double)(slice->callers - slice->connected - slice->failed);
}

void wr_cohort_sum(const wr_cohort *cohort, int64_t from_frame, int64_t frames,
                   double sums[WR_SUM_COUNT])
{
    const int64_t length = cohort->slicing.slice_frames;
    size_t first = 0;
    size_t end = cohort->slices.count;
    if (frames != WR_NEVER && end > 0) {
        first = (size_t)((from_frame - cohort->first_frame) / length);
        end = first + (size_t)(frames / length);
    }
    for (size_t i = first; i < end && i < cohort->slices.count; i++) {
        add_to_sums(sums, &cohort->slices.items[i]);
    }
}

wr_moments wr_cohort_moments(const wr_cohort *pool, wr_sum numerator, wr_sum denominator)
{
    wr_moments moments = {0};
    for (size_t i = 0; i < pool->slices.count; i++) {
        double sums[WR_SUM_COUNT] = {0};
        add_to_sums(sums, &pool->slices.items[i]);
        wr_moments_add(&moments, sums[numerator], sums[denominator]);
    }
    return moments;
}

static double callers_in(const wr_cohort *cohort)
{
    double sums[WR_SUM_COUNT] = {0};
    wr_cohort_sum(cohort, 0, WR_NEVER, sums);
    return sums[WR_SUM_CALLERS];
}

double wr_cohort_quantile(const wr_cohort *cohort, double share)
{
    return wr_histogram_at_rank(&cohort->times, share * callers_in(cohort));
}

/* Of the share of callers whose coarse time lies below this bin. */
static double design_effect_below(const wr_cohort *pool, size_t end_bin, double cluster_size)
{
    wr_moments moments = {0};
    for (size_t i = 0; i < pool->slices.count; i++) {
        const wr_cohort_slice *slice = &pool->slices.items[i];
        uint64_t below = 0;
        for (size_t bin = 0; bin < end_bin && bin < slice->coarse_times.bins.count; bin++) {
            below += slice->coarse_times.bins.items[bin];
        }
        wr_moments_add(&moments, (double)below, (double)slice->callers);
    }
    return wr_design_effect(&moments, cluster_size);
}

wr_bounds wr_cohort_quantile_bounds(const wr_cohort *pool, double share, double cluster_size)
{
    const double quantile = wr_cohort_quantile(pool, share);
    if (isnan(quantile)) {
        return (wr_bounds){NAN, NAN};
    }
    /* Many callers may share the quantile's time, so both sides of it are looked at. */
    const size_t bin = wr_coarse_bin((uint32_t)quantile);
    const double effect = fmax(design_effect_below(pool, bin, cluster_size),
                               design_effect_below(pool, bin + 1, cluster_size));
    if (isnan(effect)) {
        return (wr_bounds){NAN, NAN};
    }
    const wr_bounds ranks = wr_rank_bounds(share, callers_in(pool), effect);
    return (wr_bounds){ranks.low > 0 ? wr_cohort_quantile(pool, ranks.low) : 0,
                       wr_cohort_quantile(pool, ranks.high)};
}
