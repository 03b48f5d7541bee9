#include <math.h>

#include "admission/model/fates.h"
#include "admission/model/waits.h"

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

/* `fate` is NULL for a class that is never preempted. */
static wr_class_solution solve_class(const wr_steady *steady, wr_class call_class,
                                     const wr_class_load *load, const wr_waits *waits,
                                     const wr_fate *fate)
{
    const double served = steady->admitted_at_once[call_class] + waits->served;
    const wr_fate undisturbed = {.success = served, .successful_service_s = served * load->hold_s};
    fate = fate != NULL ? fate : &undisturbed;
    const double service_s = fate->successful_service_s + fate->terminated_service_s;
    return (wr_class_solution){
        .blocked = steady->blocked[call_class],
        .expired = waits->expired,
        .loss = steady->blocked[call_class] + waits->expired,
        .terminated = fate->terminated,
        .success = fate->success,
        .occupancy = load->rate_per_s * service_s / steady->space.chain.channels,
        .wait_s = mean_over(waits->waited_s, served),
        .preemptions_per_call = mean_over(fate->preemptions, served),
        .service_s = mean_over(service_s, fate->success + fate->terminated),
        .successful_service_s = mean_over(fate->successful_service_s, fate->success),
        .terminated_service_s = mean_over(fate->terminated_service_s, fate->terminated),
    };
}

static bool solve_classes(const wr_steady *steady, const wr_load *load, wr_solution *solution,
                          wr_error *error)
{
    const bool preempts = steady->preemptions_per_s > 0;
    wr_fate fates[WR_CLASS_COUNT] = {0};
    if (preempts && !wr_fates_solve(steady, fates, error)) {
        return false;
    }
    for (wr_class call_class = 0; call_class <= WR_CLASS_PUBLIC; call_class++) {
        const wr_class_load *offered = &load->classes[call_class];
        const wr_fate *fate =
            preempts && call_class != WR_CLASS_EMERGENCY ? &fates[call_class] : NULL;
        wr_waits waits;
        if (!wr_waits_solve(steady, call_class, &waits, error)) {
            return false;
        }
        solution->classes[call_class] = offered->rate_per_s > 0
                                            ? solve_class(steady, call_class, offered, &waits, fate)
                                            : absent_class();
    }
    return true;
}

/* With one queue, or a strict priority, the deadline rule never looks at a deadline. */
static bool is_approximate(const wr_admission_config *config, const wr_chain *chain)
{
    return config->policy == WR_POLICY_DEADLINE &&
           config->deadline_model == WR_DEADLINE_REMAINING && config->balance > 0 &&
           !isinf(config->balance) && chain->queue_lengths[WR_CLASS_EMERGENCY] > 0 &&
           chain->queue_lengths[WR_CLASS_HANDOFF] > 0;
}

bool wr_model_solve(const wr_admission_config *config, const wr_load *load, wr_solution *solution,
                    wr_error *error)
{
    wr_steady steady;
    const bool solved = wr_steady_solve(&steady, config, load, error) &&
                        solve_classes(&steady, load, solution, error);
    if (solved) {
        solution->public_occupancy = steady.public_occupancy;
        solution->utilisation = steady.utilisation;
        solution->preemptions_per_s = steady.preemptions_per_s;
        solution->states = steady.space.count;
        solution->is_approximate = is_approximate(config, &steady.space.chain);
    }
    wr_steady_free(&steady);
    return solved;
}
