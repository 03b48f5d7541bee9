/* Values from an independent solution of each chain. */
#include <criterion/criterion.h>
#include <math.h>
#include <string.h>

#include "admission/model/waiting_times.h"
#include "tests/admission/simulation.h"

#define EXPECT_NEAR(actual, expected, tolerance)                                                   \
    cr_expect(fabs((actual) - (expected)) <= (tolerance), "%s is %.9f", #actual, (actual))
#define EXPECT_SIX_PLACES(actual, expected) EXPECT_NEAR(actual, expected, 1e-6)

static wr_tuning tune(cell_case cell, wr_goal goal, double target)
{
    wr_tuning tuning;
    wr_error error;
    cr_assert(wr_model_tune(&cell.config, &cell.load, goal, target, &tuning, &error), "%s",
              error.message);
    return tuning;
}

Test(admission_model, threshold_chain)
{
    cell_case cell = threshold_case(1, 5);
    const wr_solution solution = solve_case(cell);
    EXPECT_SIX_PLACES(solution.public_occupancy, 0.756657);
    EXPECT_SIX_PLACES(solution.classes[WR_CLASS_EMERGENCY].loss, 0.513695);
    EXPECT_SIX_PLACES(solution.classes[WR_CLASS_PUBLIC].loss, 0.675005);
    EXPECT_SIX_PLACES(solution.preemptions_per_s, 0.120039);
    cr_expect_not(solution.is_approximate);
    cell.config.threshold = 14;
    EXPECT_SIX_PLACES(solve_case(cell).public_occupancy, 0.739013);
    cell.config.threshold = 0;
    EXPECT_SIX_PLACES(solve_case(cell).public_occupancy, 0.993562);
    cell.config.threshold = 50;
    EXPECT_SIX_PLACES(solve_case(cell).public_occupancy, 0.499887);
}

Test(admission_model, pure_preemption)
{
    cell_case cell = threshold_case(1, 0);
    cell.config.threshold = 50;
    cell.load = load_per_minute(48, 6, 60);
    EXPECT_SIX_PLACES(solve_case(cell).public_occupancy, 0.021886);
}

Test(admission_model, five_hundred_channels)
{
    EXPECT_SIX_PLACES(solve_case(threshold_case(10, 10)).public_occupancy, 0.742096);
}

Test(admission_model, tuned_thresholds)
{
    static const double RATES_AND_THRESHOLDS[][2] = {{6, 50}, {9, 15}, {15, 13}, {48, 12}};
    for (size_t index = 0; index < 4; index++) {
        cell_case cell = threshold_case(1, 5);
        cell.load = load_per_minute(RATES_AND_THRESHOLDS[index][0], 6, 60);
        const wr_tuning tuning = tune(cell, WR_GOAL_PUBLIC_OCCUPANCY, 0.75);
        cr_expect_str_eq(tuning.parameter, "threshold");
        cr_expect_eq(tuning.value, RATES_AND_THRESHOLDS[index][1]);
        cr_expect_eq(tuning.config.threshold, tuning.value);
        cr_expect(tuning.is_reached && tuning.achieved >= 0.75);
    }
    cr_expect_eq(tune(threshold_case(1, 5), WR_GOAL_EMERGENCY_LOSS, 0.5137).value, 13);
}

Test(admission_model, deadline_chain)
{
    cell_case cell = deadline_case();
    const wr_solution solution = solve_case(cell);
    EXPECT_SIX_PLACES(solution.classes[WR_CLASS_EMERGENCY].loss, 0.049745);
    EXPECT_SIX_PLACES(solution.classes[WR_CLASS_HANDOFF].loss, 0.086324);
    EXPECT_SIX_PLACES(solution.classes[WR_CLASS_PUBLIC].loss, 0.410752);
    cr_expect(solution.is_approximate);
    cell.config.balance = 0;
    EXPECT_SIX_PLACES(solve_case(cell).classes[WR_CLASS_EMERGENCY].loss, 0.043788);
    cell.config.balance = 1;
    EXPECT_SIX_PLACES(solve_case(cell).classes[WR_CLASS_EMERGENCY].loss, 0.068835);

    const wr_tuning tuning = tune(cell, WR_GOAL_EMERGENCY_LOSS, 0.05);
    cr_expect_str_eq(tuning.parameter, "balance");
    EXPECT_NEAR(tuning.value, 0.1960, 5e-5);
    EXPECT_SIX_PLACES(tuning.achieved, 0.05);
}

Test(admission_model, erlang_b)
{
    cell_case cell = deadline_case();
    cell.config.policy = WR_POLICY_LOSS;
    cell.load = load_per_minute(36, 36, 12);
    EXPECT_SIX_PLACES(solve_case(cell).classes[WR_CLASS_HANDOFF].loss, 0.301244);

    /* Against the recurrence, in a cell large enough that most of its states are left out. */
    cell.config.channels = 20000;
    cell.load = load_per_minute(0, 3000, 3000);
    cell.load.classes[WR_CLASS_HANDOFF].hold_s = 300;
    cell.load.classes[WR_CLASS_HANDOFF].hold_is_not_exponential = true;
    double loss = 1;
    for (uint32_t channels = 1; channels <= cell.config.channels; channels++) {
        loss = 20000 * loss / (channels + 20000 * loss);
    }
    const wr_solution solution = solve_case(cell);
    EXPECT_NEAR(solution.classes[WR_CLASS_PUBLIC].loss, loss, 1e-10);
    EXPECT_NEAR(solution.classes[WR_CLASS_HANDOFF].occupancy, 0.75 * (1 - loss), 1e-10);
    cr_expect(isnan(solution.classes[WR_CLASS_EMERGENCY].loss));
}

Test(admission_model, probabilistic_chain)
{
    cell_case cell = probabilistic_case(60);
    const wr_solution solution = solve_case(cell);
    EXPECT_SIX_PLACES(solution.public_occupancy, 0.730775);
    EXPECT_SIX_PLACES(solution.classes[WR_CLASS_EMERGENCY].loss, 0.831738);
    EXPECT_SIX_PLACES(solution.classes[WR_CLASS_HANDOFF].loss, 0.309194);
    EXPECT_SIX_PLACES(solution.classes[WR_CLASS_PUBLIC].loss, 0.703693);
    EXPECT_NEAR(tune(cell, WR_GOAL_PUBLIC_OCCUPANCY, 0.75).value, 0.2221, 5e-5);
    cell = probabilistic_case(45);
    cell.config.emergency_share = 0;
    EXPECT_SIX_PLACES(solve_case(cell).public_occupancy, 0.809349);
}

Test(admission_model, an_unreachable_target_gives_the_best_value)
{
    wr_tuning tuning = tune(probabilistic_case(30), WR_GOAL_PUBLIC_OCCUPANCY, 0.75);
    cr_expect(!tuning.is_reached && tuning.value == 0);
    EXPECT_SIX_PLACES(tuning.achieved, 0.663000);
    tuning = tune(deadline_case(), WR_GOAL_EMERGENCY_LOSS, 0.01);
    cr_expect(!tuning.is_reached && tuning.value == 0);
    EXPECT_SIX_PLACES(tuning.achieved, 0.043788);
}

Test(admission_model, tuning_ends_on_the_last_threshold_that_holds_from_any_start)
{
    cell_case cell = threshold_case(1, 1);
    cell.config.channels = 12;
    cell.load = load_per_minute(6, 2, 12);
    for (uint32_t answer = 0; answer <= 12; answer++) {
        cell.config.threshold = answer;
        const double target = solve_case(cell).public_occupancy;
        for (cell.config.threshold = 0; cell.config.threshold <= 14; cell.config.threshold += 2) {
            cr_expect_eq(tune(cell, WR_GOAL_PUBLIC_OCCUPANCY, target).value, answer);
        }
    }
}

Test(admission_model, following_a_call_and_counting_flows_give_the_same_expiry)
{
    const cell_case cells[] = {deadline_case(), probabilistic_case(60)};
    for (size_t index = 0; index < 2; index++) {
        wr_stationary steady;
        wr_error error;
        cr_assert(wr_stationary_solve(&steady, &cells[index].config, &cells[index].load, &error));
        for (wr_class queue = 0; queue <= WR_CLASS_HANDOFF; queue++) {
            wr_waiting_times waits;
            cr_assert(wr_waiting_times_solve(&steady, queue, &waits, &error));
            cr_expect_gt(waits.expired, 0.01);
            EXPECT_NEAR(waits.expired, steady.expired[queue], 1e-12);
        }
        wr_stationary_free(&steady);
    }
}

/* The left sides come from following one call, and the right sides from the stationary chain. */
Test(admission_model, theorem_1_ties_success_to_occupancy)
{
    const cell_case cell = threshold_case(1, 5);
    const wr_solution solution = solve_case(cell);
    double occupancy = 0;
    double preemptions_per_s = 0;
    for (wr_class call_class = WR_CLASS_HANDOFF; call_class <= WR_CLASS_PUBLIC; call_class++) {
        const wr_class_solution *calls = &solution.classes[call_class];
        const double rate_per_s = cell.load.classes[call_class].rate_per_s;
        occupancy += rate_per_s * calls->success * 100 / 50;
        preemptions_per_s += rate_per_s * (1 - calls->loss) * calls->preemptions_per_call;
        EXPECT_NEAR(calls->success + calls->terminated + calls->loss, 1, 1e-9);
    }
    EXPECT_NEAR(occupancy, solution.public_occupancy, 1e-9);
    EXPECT_NEAR(preemptions_per_s, solution.preemptions_per_s, 1e-9);
}

static void expect_refusal(cell_case cell, const char *reason)
{
    wr_solution solution;
    wr_error error;
    cr_assert_not(wr_model_solve(&cell.config, &cell.load, &solution, &error), "%s", reason);
    cr_expect(error.status == WR_BAD_INPUT && strstr(error.message, reason), "%s", error.message);
}

Test(admission_model, refuses_with_the_reason)
{
    const cell_case plain = threshold_case(1, 5);
    cell_case cell = plain;
    cell.config.policy = WR_POLICY_ROUND_ROBIN;
    expect_refusal(cell, "round robin");
    cell = plain;
    cell.config.patience_law = WR_PATIENCE_FIXED;
    expect_refusal(cell, "fixed patience");
    cell = plain;
    cell.config.public_limit = 30;
    expect_refusal(cell, "public limit");
    cell = plain;
    cell.load.classes[WR_CLASS_PUBLIC].units = 2;
    expect_refusal(cell, "several units");
    cell = plain;
    cell.load.classes[WR_CLASS_PUBLIC].hold_s = 50;
    expect_refusal(cell, "different mean lengths");
    cell = plain;
    cell.load.classes[WR_CLASS_PUBLIC].hold_is_not_exponential = true;
    expect_refusal(cell, "not exponential");
    cell = plain;
    cell.load.classes[WR_CLASS_PUBLIC].rate_per_s = NAN;
    expect_refusal(cell, "rate");
    expect_refusal(threshold_case(1, 1000000), "the limit is 500000");
}
