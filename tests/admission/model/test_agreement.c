/* The core under simulation, against the chains and against independent simulations. */
#include <criterion/criterion.h>
#include <math.h>

#include "tests/admission/simulation.h"
#include "util/rng.h"

enum { BATCHES = 40 };

/* Hundreds of comparisons are made, so each has a far wider interval than 95%. */
static const double SIGMAS = 4.5;

typedef struct {
    double totals[BATCHES];
    double counts[BATCHES];
} ratio;

/* A ratio of sums, with its error from the batches. Too few events cannot judge their error. */
static int expect_ratio(const ratio *measured, double expected, const char *name, uint64_t seed)
{
    double total = 0;
    double count = 0;
    int eventful = 0;
    for (int batch = 0; batch < BATCHES; batch++) {
        total += measured->totals[batch];
        count += measured->counts[batch];
        eventful += measured->totals[batch] > 0;
    }
    if (eventful < BATCHES * 3 / 4) {
        cr_expect(count < 500 || expected * count <= 3 * total + 50, "%s is missing in case %lu",
                  name, seed);
        return 0;
    }
    double squares = 0;
    for (int batch = 0; batch < BATCHES; batch++) {
        squares += pow(measured->totals[batch] - total / count * measured->counts[batch], 2);
    }
    const double error = sqrt(squares * BATCHES / (BATCHES - 1)) / count;
    cr_expect(fabs(total / count - expected) <= SIGMAS * error + 1e-3 * expected,
              "%s in case %lu: simulated %g +- %g, solved %g", name, seed, total / count, error,
              expected);
    return 1;
}

#define COMPARE(field, total, count)                                                               \
    for (int batch = 0; batch < BATCHES; batch++) {                                                \
        const call_totals *it = &batches[batch].sources[call_class];                               \
        measured.totals[batch] = (total);                                                          \
        measured.counts[batch] = (count);                                                          \
    }                                                                                              \
    compared += expect_ratio(&measured, solved->field, #field, plan->seed)

/* Returns how many metrics had enough events to compare. */
static int compare_class(const run_totals *batches, const run_plan *plan, wr_class call_class,
                         const wr_class_solution *solved, uint32_t channels)
{
    enum { DONE = WR_CALL_COMPLETED, CUT = WR_CALL_TERMINATED };
    ratio measured;
    int compared = 0;
    COMPARE(blocked, it->ended[WR_CALL_BLOCKED], it->offered);
    COMPARE(expired, it->ended[WR_CALL_EXPIRED], it->offered);
    COMPARE(terminated, it->ended[CUT], it->offered);
    COMPARE(success, it->ended[DONE], it->offered);
    COMPARE(occupancy, it->channel_s, plan->batch_s * channels);
    COMPARE(wait_s, it->waited_s, it->served);
    COMPARE(preemptions_per_call, it->preemptions, it->served);
    COMPARE(service_s, it->service_s[DONE] + it->service_s[CUT], it->ended[DONE] + it->ended[CUT]);
    COMPARE(successful_service_s, it->service_s[DONE], it->ended[DONE]);
    COMPARE(terminated_service_s, it->service_s[CUT], it->ended[CUT]);
    return compared;
}

static int compare(cell_case cell, uint64_t seed, double calls)
{
    const wr_solution solution = solve_case(cell);
    const wr_class_load *loads = cell.load.classes;
    const double rate_per_s = loads[0].rate_per_s + loads[1].rate_per_s + loads[2].rate_per_s;
    const run_plan plan = plan_for(&cell.load, seed, calls / BATCHES / rate_per_s);
    run_totals batches[1 + BATCHES];
    simulate(&cell.config, &plan, batches, 1 + BATCHES);
    int compared = 0;
    for (wr_class call_class = 0; call_class <= WR_CLASS_PUBLIC; call_class++) {
        compared += compare_class(batches + 1, &plan, call_class, &solution.classes[call_class],
                                  cell.config.channels);
    }
    return compared;
}

static cell_case random_case(wr_policy policy, wr_rng *rng)
{
    cell_case cell = {.config = wr_admission_defaults()};
    wr_admission_config *config = &cell.config;
    config->policy = policy;
    config->channels = 3 + wr_rng_below(rng, 14);
    config->guard_channels = wr_rng_below(rng, 2) * wr_rng_below(rng, 3);
    config->threshold = wr_rng_below(rng, config->channels + 1);
    config->emergency_share = wr_rng_uniform(rng);
    config->balance = wr_rng_exponential(rng, 1);
    config->deadline_model = WR_DEADLINE_MEMORYLESS;
    for (wr_class call_class = 0; call_class <= WR_CLASS_PUBLIC; call_class++) {
        const bool is_patient = wr_rng_below(rng, 8) == 0;
        config->queues[call_class] = (wr_queue_config){
            wr_rng_below(rng, 5), is_patient ? INFINITY : 5 + 60 * wr_rng_uniform(rng)};
        const bool is_absent = call_class == WR_CLASS_HANDOFF && wr_rng_below(rng, 6) == 0;
        cell.load.classes[call_class] = (wr_class_load){
            .rate_per_s =
                is_absent ? 0 : (0.15 + 0.6 * wr_rng_uniform(rng)) * config->channels / 100,
            .hold_s = 100,
        };
    }
    cell.load.classes[WR_CLASS_EMERGENCY].hold_s = wr_rng_below(rng, 2) == 0 ? 100 : 60;
    return cell;
}

static void compare_random_cases(wr_policy policy, uint64_t count)
{
    int compared = 0;
    for (uint64_t seed = 0; seed < count; seed++) {
        wr_rng rng = wr_rng_fork(wr_rng_seeded(seed), policy);
        compared += compare(random_case(policy, &rng), seed, 100000);
    }
    cr_expect_gt(compared, 10 * (int)count);
}

Test(admission_agreement, loss_matches_its_chain)
{
    compare_random_cases(WR_POLICY_LOSS, 4);
}

Test(admission_agreement, threshold_matches_its_chain)
{
    compare_random_cases(WR_POLICY_THRESHOLD, 16);
}

Test(admission_agreement, probabilistic_matches_its_chain)
{
    compare_random_cases(WR_POLICY_PROBABILISTIC, 8);
}

Test(admission_agreement, deadline_matches_its_chain)
{
    compare_random_cases(WR_POLICY_DEADLINE, 8);
}

Test(admission_agreement, the_papers_threshold_cell_matches_its_chain)
{
    cr_expect_gt(compare(threshold_case(1, 5), 1, 1000000), 20);
}

static run_totals run_for(cell_case cell, double duration_s)
{
    const run_plan plan = plan_for(&cell.load, 1, duration_s);
    run_totals totals;
    simulate(&cell.config, &plan, &totals, 1);
    return totals;
}

/* With fixed patience, which no chain describes and on which neither result depends. */
Test(admission_agreement, lemma_1_and_theorem_1_hold_in_simulation)
{
    const double duration_s = 4e5;
    cell_case cell = threshold_case(1, 5);
    cell.config.patience_law = WR_PATIENCE_FIXED;
    cell.config.queues[WR_CLASS_HANDOFF].patience_s = 2;
    const call_totals calls = run_for(cell, duration_s).sources[WR_CLASS_PUBLIC];
    const double success_when_served = calls.ended[WR_CALL_COMPLETED] / calls.served;
    const double service_s =
        (calls.service_s[WR_CALL_COMPLETED] + calls.service_s[WR_CALL_TERMINATED]) / calls.served;
    cr_expect_lt(success_when_served, 0.9);
    cr_expect_float_eq(service_s, 100 * success_when_served, 1);
    const double success = calls.ended[WR_CALL_COMPLETED] / calls.offered;
    cr_expect_float_eq(calls.channel_s / duration_s / 50, 1.0 * success * 100 / 50, 0.008);
}

static void expect_public_occupancy(cell_case cell, double expected)
{
    const double duration_s = 4e5;
    const run_totals totals = run_for(cell, duration_s);
    const double occupancy =
        (totals.sources[WR_CLASS_HANDOFF].channel_s + totals.sources[WR_CLASS_PUBLIC].channel_s) /
        (duration_s * cell.config.channels);
    cr_expect_float_eq(occupancy, expected, 0.007, "%g, not %g", occupancy, expected);
}

Test(admission_agreement, policies_without_a_chain_match_another_simulator)
{
    cell_case cell = probabilistic_case(30);
    cell.config.policy = WR_POLICY_SINGLE_PREEMPTION;
    expect_public_occupancy(cell, 0.354);
    cell.config.policy = WR_POLICY_ROUND_ROBIN;
    cell.config.guard_channels = 1;
    expect_public_occupancy(cell, 0.606);
    cell.config.patience_law = WR_PATIENCE_FIXED;
    expect_public_occupancy(cell, 0.671);
}

static void expect_losses(cell_case cell, double emergency, double handoff)
{
    const run_totals totals = run_for(cell, 1e6);
    for (wr_class call_class = 0; call_class <= WR_CLASS_HANDOFF; call_class++) {
        const call_totals *calls = &totals.sources[call_class];
        const double loss = 1 - calls->served / calls->offered;
        cr_expect_float_eq(loss, call_class == WR_CLASS_HANDOFF ? handoff : emergency, 0.003, "%g",
                           loss);
    }
}

Test(admission_agreement, the_deadline_rule_loses_fewer_calls_than_its_chain)
{
    cell_case cell = deadline_case();
    expect_losses(cell, 0.047, 0.084);
    cell.config.balance = 1;
    expect_losses(cell, 0.059, 0.077);
}
