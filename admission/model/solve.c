/* The metrics of each class, from the stationary distribution and from the chains of a tagged
 * call. */
#include <math.h>

#include "admission/config.h"
#include "admission/model/call_outcomes.h"
#include "admission/model/waiting_times.h"

static double mean_over(double total, double calls)
{
    return calls > 0 ? total / calls : (double)NAN;
}

static wr_class_solution absent_class(void)
{
    return (wr_class_solution){
        .blocked = NAN,
        .expired = NAN,
        .loss = NAN,
        .terminated = NAN,
        .success = NAN,
        .wait_s = NAN,
        .preemptions_per_call = NAN,
        .service_s = NAN,
        .successful_service_s = NAN,
        .terminated_service_s = NAN,
    };
}

/* `outcome` is NULL for a class that is never preempted. */
static wr_class_solution solve_class(const wr_stationary *stationary, wr_class call_class,
                                     const wr_class_load *load, const wr_waiting_times *waits,
                                     const wr_call_outcome *outcome)
{
    const double served = stationary->admitted_at_once[call_class] + waits->served;
    const wr_call_outcome undisturbed = {.success = served,
                                         .successful_service_s = served * load->hold_s};
    outcome = outcome != NULL ? outcome : &undisturbed;
    const double service_s = outcome->successful_service_s + outcome->terminated_service_s;
    return (wr_class_solution){
        .blocked = stationary->blocked[call_class],
        .expired = waits->expired,
        .loss = stationary->blocked[call_class] + waits->expired,
        .terminated = outcome->terminated,
        .success = outcome->success,
        .occupancy = load->rate_per_s * service_s / stationary->space.chain.channels,
        .wait_s = mean_over(waits->waited_s, served),
        .preemptions_per_call = mean_over(outcome->preemptions, served),
        .service_s = mean_over(service_s, outcome->success + outcome->terminated),
        .successful_service_s = mean_over(outcome->successful_service_s, outcome->success),
        .terminated_service_s = mean_over(outcome->terminated_service_s, outcome->terminated),
    };
}

static bool solve_classes(const wr_stationary *stationary, const wr_load *load,
                          wr_solution *solution, wr_error *error)
{
    const bool preempts = stationary->preemptions_per_s > 0;
    wr_call_outcome outcomes[WR_CLASS_COUNT] = {0};
    if (preempts && !wr_call_outcomes_solve(stationary, outcomes, error)) {
        return false;
    }
    for (wr_class call_class = 0; call_class <= WR_CLASS_PUBLIC; call_class++) {
        const wr_class_load *offered = &load->classes[call_class];
        const wr_call_outcome *outcome =
            preempts && call_class != WR_CLASS_EMERGENCY ? &outcomes[call_class] : NULL;
        wr_waiting_times waits;
        if (!wr_waiting_times_solve(stationary, call_class, &waits, error)) {
            return false;
        }
        solution->classes[call_class] =
            offered->rate_per_s > 0 ? solve_class(stationary, call_class, offered, &waits, outcome)
                                    : absent_class();
    }
    return true;
}

/* With one queue, or a strict priority, the deadline rule never looks at a deadline. */
static bool is_approximate(const wr_admission_config *config, const wr_chain *chain)
{
    return config->policy == WR_POLICY_DEADLINE && !wr_deadline_is_randomised(config) &&
           config->balance > 0 && !isinf(config->balance) &&
           chain->queue_lengths[WR_CLASS_EMERGENCY] > 0 &&
           chain->queue_lengths[WR_CLASS_HANDOFF] > 0;
}

bool wr_model_solve(const wr_admission_config *config, const wr_load *load, wr_solution *solution,
                    wr_error *error)
{
    wr_stationary stationary;
    const bool solved = wr_stationary_solve(&stationary, config, load, error) &&
                        solve_classes(&stationary, load, solution, error);
    if (solved) {
        solution->public_occupancy = stationary.public_occupancy;
        solution->utilisation = stationary.utilisation;
        solution->preemptions_per_s = stationary.preemptions_per_s;
        solution->states = stationary.space.count;
        solution->is_approximate = is_approximate(config, &stationary.space.chain);
    }
    wr_stationary_free(&stationary);
    return solved;
}
