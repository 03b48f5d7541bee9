/* `wirange solve`: the exact steady state of an admission policy. */
#include "cli/common/inputs.h"
#include "cli/common/steady_state.h"

static bool solve_scenario(const cli_arguments *arguments, const wr_scenario *scenario,
                           wr_error *error)
{
    wr_steady_state state;
    if (!wr_solve_scenario(scenario, &state, error)) {
        return cli_fail_unsolved(arguments, error);
    }
    return cli_print_steady_state(arguments, scenario, &state, WR_GOAL_PUBLIC_OCCUPANCY,
                                  scenario->admission.tuning.public_occupancy, error);
}

static bool solve(const cli_arguments *arguments, wr_error *error)
{
    return cli_with_scenario(arguments, solve_scenario, error);
}

const cli_command cli_solve = {
    .name = "solve",
    .operands = "SCENARIO",
    .least_operands = 1,
    .most_operands = 1,
    .summary = "give the admission policy's exact steady state",
    .details = "Solves the Markov chain of the loss, threshold, probabilistic or deadline\n"
               "policy. Ranging plays no part.",
    .options = {CLI_SET, CLI_SEED, CLI_JSON, CLI_CSV},
    .run = solve,
};
