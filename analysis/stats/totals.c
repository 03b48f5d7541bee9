#include "analysis/stats/totals.h"

#include <inttypes.h>
#include <math.h>

#include "admission/policy.h"
#include "scenario/arrivals.h"
#include "scenario/configure.h"
#include "util/error.h"

void wr_totals_free(wr_totals *totals)
{
    wr_outcomes_free(&totals->outcomes);
    for (int i = 0; i < WR_CLASS_COUNT; i++) {
        wr_cohort_free(&totals->entries[i]);
    }
}

void wr_totals_expect(wr_totals *totals, const wr_scenario *scenario, uint32_t ends)
{
    const wr_policy policy = scenario->admission.core.policy;
    bool makes_calls = false;
    for (size_t i = 0; i < scenario->groups.count; i++) {
        const wr_group *group = &scenario->groups.items[i];
        makes_calls |= group->profile.makes_call;
        totals->arrivals_go_on |=
            (group->rate_per_s > 0 || group->count != WR_COUNT_NONE) &&
            wr_group_arrivals(group, scenario->duration_s).end_s >= scenario->duration_s;
    }
    /* A base station alone cannot tell a pause in arrivals from their end. */
    totals->arrivals_go_on |= ends == WR_SAW_BASE_STATION;
    if (scenario->phy != WR_PHY_NONE) {
        totals->seen |= ends == WR_SAW_BASE_STATION ? ends | WR_SAW_BASE_STATION_ALONE : ends;
        totals->max_stations = wr_scenario_bs(scenario).max_stations;
        totals->max_stations_is_auto = scenario->cell.max_stations == WR_COUNT_AUTO;
    }
    if (scenario->admission.is_present && (ends & WR_SAW_BASE_STATION) != 0) {
        totals->seen |= WR_SAW_CALLS | WR_SAW_STEADY_STATE;
        totals->shows_networks |= wr_policy_rules_of(policy)->shares_bands;
        totals->channels = scenario->admission.core.channels;
    }
    if ((ends & WR_SAW_STATIONS) != 0) {
        const bool sees_all = !makes_calls || (ends & WR_SAW_BASE_STATION) != 0;
        totals->seen |= WR_SAW_CALLERS | (sees_all ? WR_SAW_CONNECTIONS : 0U);
    }
}

static void add_unit(wr_moments *moments, const wr_tally *unit)
{
    for (size_t i = 0; i < WR_METRIC_BLOCKS; i++) {
        const wr_metric_block *block = wr_metric_block_at(i);
        for (uint32_t row = block->first_row; row < block->first_row + block->rows; row++) {
            for (size_t m = 0; m < block->metric_count; m++, moments++) {
                const wr_metric *metric = &block->metrics[m];
                if (metric->denominator != WR_SUM_NONE) {
                    wr_moments_add(moments, unit->rows[row][metric->numerator],
                                   unit->rows[row][metric->denominator]);
                }
            }
        }
    }
}

/* No share passes 1, and no count is negative: the latter also catches a station or a call that
 * ended in two ways. */
static void check_ranges(wr_totals *totals, const wr_tally *trial)
{
    for (size_t i = 0; i < WR_METRIC_BLOCKS && totals->contradiction[0] == '\0'; i++) {
        const wr_metric_block *block = wr_metric_block_at(i);
        for (uint32_t row = block->first_row; row < block->first_row + block->rows; row++) {
            for (size_t m = 0; m < block->metric_count; m++) {
                const wr_figure figure = {block, &block->metrics[m], row};
                const double value = wr_metric_value(figure.metric, trial->rows[row], totals->seen);
                if (!isnan(value) && !wr_metric_admits(figure.metric, value)) {
                    snprintf(totals->contradiction, sizeof totals->contradiction,
                             "%s is %g in trial %" PRIu64, wr_figure_path_of(figure).text, value,
                             totals->trials);
                }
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
    if (result->contradiction != NULL && totals->contradiction[0] == '\0') {
        snprintf(totals->contradiction, sizeof totals->contradiction, "%s in trial %" PRIu64,
                 result->contradiction, totals->trials);
    }
    check_ranges(totals, &trial);
    add_unit(totals->over_trials, &trial);
    wr_tally_add(&totals->tally, &trial);
    bool has_memory =
        wr_outcomes_add(&totals->outcomes, result->groups, result->group_count, totals->trials);
    for (int i = 0; i < WR_CLASS_COUNT; i++) {
        has_memory &= wr_cohort_pool(&totals->entries[i], &result->entries[i], totals->trials);
    }
    totals->trials++;
    totals->simulated_s += result->simulated_s;
    totals->was_interrupted |= result->was_interrupted;
    totals->unmatched_calls += result->unmatched_calls;
    for (int fault = 0; fault < WR_FAULT_COUNT; fault++) {
        totals->link_faults[fault] += result->link_faults[fault];
    }
    return has_memory || wr_fail_memory(error);
}

bool wr_totals_check(const wr_totals *totals, wr_error *error)
{
    return totals->contradiction[0] == '\0' ||
           wr_fail(error, WR_FAILED,
                   "%s, which is a fault in wirange, so there are no results; please report it "
                   "with the scenario",
                   totals->contradiction);
}
