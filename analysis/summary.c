#include "analysis/summary.h"

#include <math.h>

#include "util/error.h"

void wr_totals_free(wr_totals *totals)
{
    for (int i = 0; i < WR_CLASS_COUNT; i++) {
        wr_histogram_free(&totals->entry_frames[i]);
    }
}

void wr_totals_expect(wr_totals *totals, const wr_scenario *scenario, uint32_t ends)
{
    const wr_policy policy = scenario->admission.core.policy;
    if (scenario->phy != WR_PHY_NONE) {
        totals->seen |= ends == WR_SAW_BASE_STATION ? ends | WR_SAW_BASE_STATION_ALONE : ends;
    }
    if (scenario->admission.is_present && (ends & WR_SAW_BASE_STATION) != 0) {
        totals->seen |= WR_SAW_CALLS | WR_SAW_STEADY_STATE;
        totals->shows_networks |= policy == WR_POLICY_CLASSICAL || policy == WR_POLICY_COURTEOUS;
    }
}

static void add_unit(wr_moments *moments, const wr_tally *unit)
{
    for (size_t i = 0; i < WR_METRIC_BLOCKS; i++) {
        const wr_metric_block *block = wr_metric_block_at(i);
        for (uint32_t row = block->first_row; row < block->first_row + block->rows; row++) {
            for (size_t m = 0; m < block->metric_count; m++, moments++) {
                const double n = unit->rows[row][block->metrics[m].numerator];
                const double d = unit->rows[row][block->metrics[m].denominator];
                *moments = (wr_moments){moments->nn + n * n, moments->nd + n * d,
                                        moments->dd + d * d, moments->units + (d != 0)};
            }
        }
    }
}

bool wr_totals_add(wr_totals *totals, wr_trial_result *result, wr_error *error)
{
    wr_tally trial = {0};
    for (size_t i = 0; i < result->slices.tallies.count; i++) {
        wr_tally *batch = &result->slices.tallies.items[i];
        wr_tally_derive(batch);
        wr_tally_add(&trial, batch);
        if (totals->trials == 0) {
            add_unit(totals->over_batches, batch);
        }
    }
    add_unit(totals->over_trials, &trial);
    wr_tally_add(&totals->tally, &trial);
    totals->trials++;
    totals->simulated_s += result->simulated_s;
    totals->was_interrupted |= result->was_interrupted;
    for (int i = 0; i < WR_CLASS_COUNT; i++) {
        wr_histogram_absorb(&totals->entry_frames[i], &result->entry_frames[i]);
        if (totals->entry_frames[i].bins.failed) {
            return wr_fail_memory(error);
        }
    }
    return true;
}

/* Student's t at 97.5%: a table, then the Cornish-Fisher series, which is good to 1e-4
 * from there. */
static double t_quantile(double degrees)
{
    static const double FIRST[] = {12.7062, 4.3027, 3.1824, 2.7764, 2.5706,
                                   2.4469,  2.3646, 2.3060, 2.2622};
    if ((size_t)degrees <= WR_COUNT_OF(FIRST)) {
        return FIRST[(size_t)degrees - 1];
    }
    return 1.959964 +
           (2.372272 + (2.822499 + (2.555850 + 1.589534 / degrees) / degrees) / degrees) / degrees;
}

/* The ratio estimator's interval: the spread is that of n - ratio * d from unit to unit. */
static double half_width(const wr_moments *moments, double ratio, double denominator)
{
    const double units = moments->units;
    if (units < 2) {
        return NAN;
    }
    const double squares = moments->nn - 2 * ratio * moments->nd + ratio * ratio * moments->dd;
    const bool is_rounding = squares < 1e-13 * moments->nn;
    return is_rounding ? 0
                       : t_quantile(units - 1) * sqrt(squares * units / (units - 1)) / denominator;
}

static bool is_known(const wr_metric *metric, uint32_t seen)
{
    return (metric->needs & seen) == metric->needs;
}

void wr_summarise_tally(const wr_tally *tally, uint32_t seen, wr_summary *summary)
{
    *summary = (wr_summary){.trials = NAN, .simulated_s = NAN};
    for (size_t i = 0; i < wr_figure_count(); i++) {
        const wr_figure figure = wr_figure_at(i);
        const wr_metric *metric = figure.metric;
        const double *sums = tally->rows[figure.row];
        const double denominator =
            metric->denominator == WR_SUM_NONE ? 1 : sums[metric->denominator];
        const bool has_value = is_known(metric, seen) && metric->quantile == 0 && denominator > 0;
        summary->values[i] = has_value ? sums[metric->numerator] / denominator : (double)NAN;
        summary->ci95[i] = NAN;
    }
}

void wr_summarise(const wr_totals *totals, wr_summary *summary)
{
    wr_summarise_tally(&totals->tally, totals->seen, summary);
    summary->trials = (double)totals->trials;
    summary->simulated_s = totals->simulated_s;
    summary->was_interrupted = totals->was_interrupted;
    summary->shows_networks = totals->shows_networks;
    const wr_moments *moments = totals->trials == 1 ? totals->over_batches : totals->over_trials;
    for (size_t i = 0; i < wr_figure_count(); i++) {
        const wr_figure figure = wr_figure_at(i);
        const wr_metric *metric = figure.metric;
        if (metric->quantile > 0 && is_known(metric, totals->seen)) {
            const double frames =
                wr_histogram_quantile(&totals->entry_frames[figure.row], metric->quantile);
            summary->values[i] = frames * (WR_FRAME_US / 1000.0);
        } else if (!isnan(summary->values[i])) {
            summary->ci95[i] = half_width(&moments[i], summary->values[i],
                                          totals->tally.rows[figure.row][metric->denominator]);
        }
    }
}

double wr_summary_value(const wr_summary *summary, const char *path)
{
    const size_t index = wr_figure_find(path);
    return index < wr_figure_count() ? summary->values[index] : (double)NAN;
}

double wr_summary_ci95(const wr_summary *summary, const char *path)
{
    const size_t index = wr_figure_find(path);
    return index < wr_figure_count() ? summary->ci95[index] : (double)NAN;
}
