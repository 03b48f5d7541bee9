/* `wirange tune`: searches for the policy parameter that meets a goal, and solves the chain there.
 */
#include "cli/common/inputs.h"
#include "cli/common/steady_state.h"
#include "scenario/value.h"

static bool tune_scenario(const cli_arguments *arguments, const wr_scenario *scenario,
                          wr_error *error)
{
    const bool holds_loss = cli_value(arguments, CLI_EMERGENCY_LOSS) != NULL;
    if (holds_loss == (cli_value(arguments, CLI_PUBLIC_OCCUPANCY) != NULL)) {
        return wr_fail(
            error, WR_BAD_INPUT,
            "expected one goal, such as --public-occupancy 75%% or --emergency-loss 5%%");
    }
    const wr_goal goal = holds_loss ? WR_GOAL_EMERGENCY_LOSS : WR_GOAL_PUBLIC_OCCUPANCY;
    const wr_key key = {
        .name = CLI_GOALS[goal].label, .kind = WR_KEY_QUANTITY, .dimension = WR_SHARE, .max = 1};
    double target = 0;
    wr_steady_state state;
    if (!wr_key_parse(&key, cli_value(arguments, CLI_GOALS[goal].option), (unsigned char *)&target,
                      error)) {
        return false;
    }
    if (!wr_tune_scenario(scenario, goal, target, &state, error)) {
        return cli_fail_unsolved(arguments, error);
    }
    return cli_print_steady_state(arguments, scenario, &state, goal, target, error) &&
           (state.tuning.is_reached ||
            wr_fail(error, WR_FAILED,
                    "no %s reaches %s %g%%; the best reachable is %.4f%%, at %s = %.6g",
                    state.tuning.parameter, CLI_GOALS[goal].label, 100 * target,
                    100 * state.tuning.achieved, state.tuning.parameter, state.tuning.value));
}

static bool tune(const cli_arguments *arguments, wr_error *error)
{
    return cli_with_scenario(arguments, tune_scenario, error);
}

const cli_command cli_tune = {
    .name = "tune",
    .operands = "SCENARIO",
    .least_operands = 1,
    .most_operands = 1,
    .summary = "find the policy's parameter for a goal",
    .details = "Searches threshold, emergency_share or balance on the policy's Markov chain. If\n"
               "no value reaches the goal, it prints the best that there is and exits with\n"
               "status 1.",
    .options = {CLI_PUBLIC_OCCUPANCY, CLI_EMERGENCY_LOSS, CLI_SET, CLI_SEED, CLI_JSON},
    .run = tune,
};
