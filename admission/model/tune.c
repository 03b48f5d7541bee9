/* Finds the value of a policy's parameter that meets a target, by a bracketing search on the
 * chain.
 *
 * The three tuners are one search. Each parameter maps onto a count of steps that
 * favour emergency calls, and every step lowers both their loss and the public's
 * occupancy. */
#include <math.h>

#include "admission/model/stationary.h"
#include "util/array.h"
#include "util/error.h"

enum { REAL_STEPS = 1 << 30, MOST_INTERPOLATIONS = 16 };

typedef struct {
    const wr_admission_config *config;
    const wr_load *load;
    wr_goal goal;
    double target;
    int64_t last_step;
} search;

static wr_tuning tuning_at(const wr_admission_config *config, uint32_t emergency_steps)
{
    wr_tuning tuning = {.config = *config};
    if (config->policy == WR_POLICY_THRESHOLD) {
        tuning.parameter = "threshold";
        tuning.value = tuning.config.threshold = emergency_steps;
    } else if (config->policy == WR_POLICY_PROBABILISTIC) {
        tuning.parameter = "emergency_share";
        tuning.value = tuning.config.emergency_share = (double)emergency_steps / REAL_STEPS;
    } else {
        tuning.parameter = "balance";
        tuning.value = tuning.config.balance =
            emergency_steps > 0 ? (double)(REAL_STEPS - emergency_steps) / emergency_steps
                                : (double)INFINITY;
    }
    return tuning;
}

/* A search counts its steps from the end that serves its goal best. This also maps them back. */
static int64_t emergency_steps_at(const search *task, int64_t step)
{
    return task->goal == WR_GOAL_PUBLIC_OCCUPANCY ? step : task->last_step - step;
}

static bool try_step(const search *task, int64_t step, wr_tuning *tuning, wr_error *error)
{
    *tuning = tuning_at(task->config, (uint32_t)emergency_steps_at(task, step));
    wr_stationary stationary;
    const bool solved = wr_stationary_solve(&stationary, &tuning->config, task->load, error);
    if (task->goal == WR_GOAL_PUBLIC_OCCUPANCY) {
        tuning->achieved = stationary.public_occupancy;
        tuning->is_reached = tuning->achieved >= task->target;
    } else {
        tuning->achieved =
            stationary.blocked[WR_CLASS_EMERGENCY] + stationary.expired[WR_CLASS_EMERGENCY];
        tuning->is_reached = tuning->achieved <= task->target;
    }
    wr_stationary_free(&stationary);
    return solved;
}

/* The last step known to reach the target, or the first known to miss it. */
typedef struct {
    int64_t step;
    double distance; /* from the target */
} bound;

/* A threshold that is tuned again has seldom moved, so it and its neighbours are tried first. Then
 * come the two ends, which give the distances to interpolate between. */
static int64_t next_step(const search *task, bound reached, bound missed, bool interpolates)
{
    const int64_t current = task->config->policy == WR_POLICY_THRESHOLD
                                ? emergency_steps_at(task, task->config->threshold)
                                : task->last_step + 2;
    const int64_t guesses[] = {current, current + 1, current - 1, task->last_step, 0};
    for (size_t index = 0; index < WR_COUNT_OF(guesses); index++) {
        if (guesses[index] > reached.step && guesses[index] < missed.step) {
            return guesses[index];
        }
    }
    const double share =
        interpolates ? reached.distance / (reached.distance + missed.distance) : 0.5;
    const int64_t inner_steps = missed.step - reached.step - 2;
    return reached.step + 1 + llround(share * (double)inner_steps);
}

/* The Illinois form of false position: a bound that stays twice running has its distance halved.
 * On a plateau that crawls, so a search that goes on for long turns to bisection. */
static bool narrow(const search *task, wr_tuning *best, wr_error *error)
{
    bound reached = {.step = -1};
    bound missed = {.step = task->last_step + 1};
    const bound *last_moved = NULL;
    for (int tries = 0; missed.step - reached.step > 1; tries++) {
        const int64_t step = next_step(task, reached, missed, tries < MOST_INTERPOLATIONS);
        wr_tuning trial;
        if (!try_step(task, step, &trial, error)) {
            return false;
        }
        if (trial.is_reached || step == 0) {
            *best = trial;
        }
        bound *moved = trial.is_reached ? &reached : &missed;
        bound *stayed = trial.is_reached ? &missed : &reached;
        *moved = (bound){step, fabs(trial.achieved - task->target)};
        stayed->distance /= moved == last_moved ? 2 : 1;
        last_moved = moved;
    }
    return true;
}

static bool check(const search *task, wr_error *error)
{
    const wr_policy policy = task->config->policy;
    if (policy != WR_POLICY_THRESHOLD && policy != WR_POLICY_PROBABILISTIC &&
        policy != WR_POLICY_DEADLINE) {
        return wr_fail(error, WR_BAD_INPUT,
                       "only the threshold, probabilistic and deadline policies can be tuned");
    }
    if ((uint32_t)task->goal > WR_GOAL_EMERGENCY_LOSS) {
        return wr_fail(error, WR_BAD_INPUT, "the goal must be public occupancy or emergency loss");
    }
    if (!(task->target >= 0 && task->target <= 1)) {
        return wr_fail(error, WR_BAD_INPUT, "the target must be from 0 to 1, not %g", task->target);
    }
    return task->goal != WR_GOAL_EMERGENCY_LOSS ||
           task->load->classes[WR_CLASS_EMERGENCY].rate_per_s > 0 ||
           wr_fail(error, WR_BAD_INPUT, "there are no emergency calls, so no loss to tune");
}

bool wr_model_tune(const wr_admission_config *config, const wr_load *load, wr_goal goal,
                   double target, wr_tuning *tuning, wr_error *error)
{
    const search task = {config, load, goal, target,
                         config->policy == WR_POLICY_THRESHOLD ? config->channels : REAL_STEPS};
    return wr_admission_check(config, error) && check(&task, error) && narrow(&task, tuning, error);
}
