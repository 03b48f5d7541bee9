#include "analysis/stats/exact_solution.h"

#include "scenario/arrivals.h"
#include "scenario/configure.h"
#include "util/error.h"

/* NULL if a chain can describe the group. */
static const char *why_unsolvable(const wr_group *group, double duration_s)
{
    const wr_ms_profile *profile = &group->profile;
    if (group->rate_per_s == WR_REAL_NONE) {
        return "do not arrive at a rate";
    }
    if (group->stop_s < duration_s) {
        return "stop arriving, so there is no steady state";
    }
    if (group->rate_profile.points.count > 0) {
        return "have a profile, so their rate is not constant";
    }
    if (wr_group_redials(group)) {
        return "redial";
    }
    if (profile->resize_units != 0) {
        return "resize their calls";
    }
    return profile->call.bearer.never_preempts || profile->call.bearer.never_preempted
               ? "opt out of preemption"
               : NULL;
}

static bool add_group(wr_load *load, const wr_group *group, double duration_s, wr_error *error)
{
    const wr_ms_profile *profile = &group->profile;
    const char *objection = why_unsolvable(group, duration_s);
    if (objection != NULL) {
        return wr_fail(error, WR_BAD_INPUT, "no Markov chain describes this: stations '%s' %s",
                       group->name.text, objection);
    }
    if (group->rate_per_s == 0) {
        return true;
    }
    /* Groups of one class with different lengths are one class whose distribution is a mixture. */
    wr_class_load *sum = &load->classes[profile->call.call_class];
    const double erlangs = sum->rate_per_s * sum->hold_s + group->rate_per_s * profile->hold_s.mean;
    const bool is_mixture = sum->rate_per_s > 0 && sum->hold_s != profile->hold_s.mean;
    sum->hold_is_not_exponential |=
        is_mixture || profile->hold_s.kind != WR_DISTRIBUTION_EXPONENTIAL;
    sum->rate_per_s += group->rate_per_s;
    sum->hold_s = is_mixture ? erlangs / sum->rate_per_s : profile->hold_s.mean;
    sum->units = profile->call.units > sum->units ? profile->call.units : sum->units;
    return true;
}

static bool load_of(const wr_scenario *scenario, wr_load *load, wr_error *error)
{
    *load = (wr_load){0};
    if (!scenario->admission.is_present) {
        return wr_fail(error, WR_BAD_INPUT, "there is no admission section, so no policy to solve");
    }
    for (size_t i = 0; i < scenario->groups.count; i++) {
        if (!add_group(load, &scenario->groups.items[i], scenario->duration_s, error)) {
            return false;
        }
    }
    return true;
}

static double times(double count, double mean)
{
    return count > 0 ? count * mean : 0;
}

/* What one second of the steady state would add up to, on a cell of capacity 1. */
static void fill_tally(wr_tally *tally, const wr_load *load, const wr_solution *solution)
{
    for (int i = 0; i < WR_CLASS_COUNT; i++) {
        const wr_class_solution *solved = &solution->classes[i];
        const double offered = load->classes[i].rate_per_s;
        double *sums = tally->rows[WR_ROW_CLASSES + i];
        sums[WR_SUM_OFFERED] = offered;
        sums[WR_SUM_BLOCKED] = times(offered, solved->blocked);
        sums[WR_SUM_EXPIRED] = times(offered, solved->expired);
        sums[WR_SUM_TERMINATED] = times(offered, solved->terminated);
        sums[WR_SUM_COMPLETED] = times(offered, solved->success);
        sums[WR_SUM_SERVED] = sums[WR_SUM_TERMINATED] + sums[WR_SUM_COMPLETED];
        sums[WR_SUM_WAIT_S] = times(sums[WR_SUM_SERVED], solved->wait_s);
        sums[WR_SUM_PREEMPTED] = times(sums[WR_SUM_SERVED], solved->preemptions_per_call);
        sums[WR_SUM_COMPLETED_SERVICE_S] =
            times(sums[WR_SUM_COMPLETED], solved->successful_service_s);
        sums[WR_SUM_TERMINATED_SERVICE_S] =
            times(sums[WR_SUM_TERMINATED], solved->terminated_service_s);
        sums[WR_SUM_BUSY_S] = offered > 0 ? solved->occupancy : 0;
    }
    double *cell = tally->rows[WR_ROW_CELL];
    cell[WR_SUM_MEASURED_S] = cell[WR_SUM_CAPACITY_S] = 1;
    cell[WR_SUM_PREEMPTED] = solution->preemptions_per_s;
    wr_tally_derive(tally);
}

static bool solve(const wr_admission_config *config, const wr_load *load, wr_steady_state *state,
                  wr_error *error)
{
    wr_solution solution;
    if (!wr_model_solve(config, load, &solution, error)) {
        return false;
    }
    wr_tally tally = {0};
    fill_tally(&tally, load, &solution);
    wr_summarise_tally(&tally, WR_SAW_STEADY_STATE, &state->summary);
    state->states = solution.states;
    state->is_approximate = solution.is_approximate;
    return true;
}

bool wr_tune_scenario(const wr_scenario *scenario, wr_goal goal, double target,
                      wr_steady_state *state, wr_error *error)
{
    const wr_admission_adapter_config config = wr_scenario_admission(scenario);
    wr_load load;
    state->was_tuned = true;
    return load_of(scenario, &load, error) &&
           wr_model_tune(&config.admission, &load, goal, target, &state->tuning, error) &&
           solve(&state->tuning.config, &load, state, error);
}

bool wr_solve_scenario(const wr_scenario *scenario, wr_steady_state *state, wr_error *error)
{
    const wr_admission_adapter_config config = wr_scenario_admission(scenario);
    if (config.tunes_itself) {
        return wr_tune_scenario(scenario, WR_GOAL_PUBLIC_OCCUPANCY, config.tuning.public_occupancy,
                                state, error);
    }
    wr_load load;
    state->was_tuned = false;
    return load_of(scenario, &load, error) && solve(&config.admission, &load, state, error);
}
