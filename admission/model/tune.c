/* The three tuners are one bisection. Each parameter maps onto a count of steps that favour
 * emergency calls, and every step lowers both their loss and the public's occupancy. */
#include <math.h>

#include "admission/model/steady.h"
#include "util/error.h"

enum { REAL_STEPS = 1 << 30 };

typedef struct {
    const wr_admission_config *config;
    const wr_load *load;
    wr_goal goal;
    double target;
} search;

static wr_tuning tuning_at(const wr_admission_config *config, uint32_t favour)
{
    wr_tuning tuning = {.config = *config};
    if (config->policy == WR_POLICY_THRESHOLD) {
        tuning.parameter = "threshold";
        tuning.value = tuning.config.threshold = favour;
    } else if (config->policy == WR_POLICY_PROBABILISTIC) {
        tuning.parameter = "emergency_share";
        tuning.value = tuning.config.emergency_share = (double)favour / REAL_STEPS;
    } else {
        tuning.parameter = "balance";
        tuning.value = tuning.config.balance =
            favour > 0 ? (double)(REAL_STEPS - favour) / favour : (double)INFINITY;
    }
    return tuning;
}

static bool try_favour(const search *task, uint32_t favour, wr_tuning *tuning, wr_error *error)
{
    *tuning = tuning_at(task->config, favour);
    wr_steady steady;
    const bool solved = wr_steady_solve(&steady, &tuning->config, task->load, error);
    if (task->goal == WR_GOAL_PUBLIC_OCCUPANCY) {
        tuning->achieved = steady.public_occupancy;
        tuning->is_reached = tuning->achieved >= task->target;
    } else {
        tuning->achieved = steady.blocked[WR_CLASS_EMERGENCY] + steady.expired[WR_CLASS_EMERGENCY];
        tuning->is_reached = tuning->achieved <= task->target;
    }
    wr_steady_free(&steady);
    return solved;
}

/* `safe` is the end that serves the goal best, and `bold` the end that serves the other calls. */
static bool bisect(const search *task, uint32_t safe, uint32_t bold, wr_tuning *best,
                   wr_error *error)
{
    if (!try_favour(task, bold, best, error)) {
        return false;
    }
    if (best->is_reached) {
        return true;
    }
    if (!try_favour(task, safe, best, error)) {
        return false;
    }
    while (best->is_reached && (safe > bold ? safe - bold : bold - safe) > 1) {
        const uint32_t middle = (safe + bold) / 2;
        wr_tuning trial;
        if (!try_favour(task, middle, &trial, error)) {
            return false;
        }
        if (trial.is_reached) {
            safe = middle;
            *best = trial;
        } else {
            bold = middle;
        }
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
    const search task = {config, load, goal, target};
    if (!check(&task, error)) {
        return false;
    }
    const uint32_t most = config->policy == WR_POLICY_THRESHOLD ? config->channels : REAL_STEPS;
    return goal == WR_GOAL_PUBLIC_OCCUPANCY ? bisect(&task, 0, most, tuning, error)
                                            : bisect(&task, most, 0, tuning, error);
}
