#include "analysis/stats/summary.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "util/error.h"

static const wr_estimate UNKNOWN = {NAN, NAN, {NAN, NAN}};

/* Which callers' outcomes are wanted, and what can be said of them. */
typedef struct {
    uint32_t seen;
    int64_t from_frame;
    int64_t frames; /* WR_NEVER for those of a pool, which have quantiles and intervals too */
    double cluster_size;
} outcome_query;

void wr_summary_free(wr_summary *summary)
{
    free(summary->groups);
    summary->groups = NULL;
    summary->group_count = 0;
}

/* Codes collide in pairs. A cell that has filled stays near full for a while, and refuses about as
 * many calls in that time as the root of its channels. */
static double cluster_size_of(const wr_totals *totals, bool is_of_calls)
{
    return is_of_calls ? fmax(2, sqrt(totals->channels)) : 2;
}

static wr_estimate bare_estimate(const wr_metric *metric, const double *sums, uint32_t seen)
{
    const double value = wr_metric_value(metric, sums, seen);
    return (wr_estimate){wr_metric_admits(metric, value) ? value : (double)NAN, NAN, {NAN, NAN}};
}

static void add_interval(wr_estimate *estimate, const wr_metric *metric, const wr_moments *moments,
                         double cluster_size)
{
    if (isnan(estimate->value) || metric->denominator == WR_SUM_NONE) {
        return;
    }
    const wr_bounds bounds = wr_ratio_bounds(moments, metric->ratio, metric->least, cluster_size);
    estimate->half_width = wr_half_width(moments);
    /* Rounding must not leave the value outside. */
    estimate->bounds = (wr_bounds){bounds.low > estimate->value ? estimate->value : bounds.low,
                                   bounds.high < estimate->value ? estimate->value : bounds.high};
}

static wr_estimate quantile_of(const wr_cohort *pool, double share, double unit_ms,
                               double cluster_size)
{
    const wr_bounds bounds =
        share < 1 ? wr_cohort_quantile_bounds(pool, share, cluster_size) : UNKNOWN.bounds;
    return (wr_estimate){unit_ms * wr_cohort_quantile(pool, share),
                         NAN,
                         {unit_ms * bounds.low, unit_ms * bounds.high}};
}

static void summarise_cohort(const wr_cohort *cohort, outcome_query query, wr_estimate *figures)
{
    const wr_metric_block *block = wr_metric_block_at(WR_OUTCOME_BLOCK);
    const bool is_pool = query.frames == WR_NEVER;
    double sums[WR_SUM_COUNT] = {0};
    wr_cohort_sum(cohort, query.from_frame, query.frames, sums);
    for (size_t m = 0; m < block->metric_count; m++) {
        const wr_metric *metric = &block->metrics[m];
        figures[m] = bare_estimate(metric, sums, query.seen);
        if (is_pool && metric->quantile > 0 && wr_metric_is_known(metric, query.seen)) {
            figures[m] = quantile_of(cohort, metric->quantile, 1, query.cluster_size);
        } else if (is_pool) {
            const wr_moments moments =
                wr_cohort_moments(cohort, metric->numerator, metric->denominator);
            add_interval(&figures[m], metric, &moments, query.cluster_size);
        }
    }
}

static bool add_outcomes(wr_summary *summary, const wr_outcomes *outcomes, outcome_query query,
                         wr_error *error)
{
    for (size_t i = 0; i < WR_CLASS_COUNT; i++) {
        summarise_cohort(&outcomes->classes[i], query, &summary->figures[i * WR_OUTCOME_METRICS]);
    }
    const size_t count = (query.seen & WR_SAW_CALLERS) != 0 ? outcomes->groups.count : 0;
    if (count > 0 && (summary->groups = calloc(count, sizeof *summary->groups)) == NULL) {
        return wr_fail_memory(error);
    }
    summary->group_count = count;
    for (size_t i = 0; i < count; i++) {
        const wr_caller_group *group = &outcomes->groups.items[i];
        outcome_query own = query;
        own.seen = outcomes->lacks_groups[group->caller_class] ? 0 : query.seen;
        summary->groups[i].name = group->name;
        summary->groups[i].caller_class = group->caller_class;
        summarise_cohort(&group->cohort, own, summary->groups[i].figures);
    }
    return true;
}

void wr_summarise_tally(const wr_tally *tally, uint32_t seen, wr_summary *summary)
{
    *summary = (wr_summary){.trials = NAN, .simulated_s = NAN};
    const size_t count = wr_figure_count();
    for (size_t i = 0; i < count; i++) {
        const wr_figure figure = wr_figure_at(i);
        summary->figures[i] = bare_estimate(figure.metric, tally->rows[figure.row], seen);
    }
}

bool wr_summarise_slice(const wr_slices *timeline, const wr_outcomes *outcomes, size_t index,
                        uint32_t seen, wr_summary *summary, wr_error *error)
{
    const int64_t frames = timeline->slice_frames;
    wr_tally tally = timeline->tallies.items[index];
    wr_tally_derive(&tally);
    wr_summarise_tally(&tally, seen, summary);
    summary->simulated_s = tally.rows[WR_ROW_CELL][WR_SUM_MEASURED_S];
    for (size_t i = 0; i < wr_figure_count(); i++) {
        summary->figures[i] =
            wr_figure_at(i).metric->is_of_whole_trial ? UNKNOWN : summary->figures[i];
    }
    const outcome_query query = {seen, timeline->first_frame + (int64_t)index * frames, frames, 0};
    return add_outcomes(summary, outcomes, query, error);
}

bool wr_summarise(const wr_totals *totals, wr_summary *summary, wr_error *error)
{
    wr_summarise_tally(&totals->tally, totals->seen, summary);
    summary->trials = (double)totals->trials;
    summary->simulated_s = totals->simulated_s;
    summary->was_interrupted = totals->was_interrupted;
    summary->shows_networks = totals->shows_networks;
    const wr_moments *moments = totals->trials == 1 ? totals->over_batches : totals->over_trials;
    for (size_t i = (size_t)WR_CLASS_COUNT * WR_OUTCOME_METRICS; i < wr_figure_count(); i++) {
        const wr_figure figure = wr_figure_at(i);
        const wr_metric *metric = figure.metric;
        const double cluster_size =
            cluster_size_of(totals, (metric->needs & (WR_SAW_CALLS | WR_SAW_STEADY_STATE)) != 0);
        if (metric->quantile > 0 && wr_metric_is_known(metric, totals->seen)) {
            summary->figures[i] = quantile_of(&totals->entries[figure.row], metric->quantile,
                                              WR_FRAME_US / 1000.0, cluster_size);
        } else {
            add_interval(&summary->figures[i], metric, &moments[i], cluster_size);
        }
    }
    wr_warnings_find(totals, &summary->warnings);
    const outcome_query query = {totals->seen, 0, WR_NEVER, cluster_size_of(totals, true)};
    return add_outcomes(summary, &totals->outcomes, query, error);
}

double wr_summary_value(const wr_summary *summary, const char *path)
{
    const size_t index = wr_figure_find(path);
    return index < wr_figure_count() ? summary->figures[index].value : (double)NAN;
}

double wr_summary_ci95(const wr_summary *summary, const char *path)
{
    const size_t index = wr_figure_find(path);
    return index < wr_figure_count() ? summary->figures[index].half_width : (double)NAN;
}
