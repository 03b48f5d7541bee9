/* What `solve` and `tune` share: printing the steady state of a policy's Markov chain. */
#ifndef WR_CLI_COMMON_STEADY_STATE_H
#define WR_CLI_COMMON_STEADY_STATE_H

#include "analysis/stats/exact_solution.h"
#include "cli/common/command.h"

typedef struct {
    cli_option_id option;
    const char *name; /* in the JSON */
    const char *label;
} cli_goal;

/* Indexed by wr_goal. */
extern const cli_goal CLI_GOALS[];

/* `goal` and `target` matter only if the state was tuned. */
bool cli_print_steady_state(const cli_arguments *arguments, const wr_scenario *scenario,
                            const wr_steady_state *state, wr_goal goal, double target,
                            wr_error *error);

/* Adds the scenario's path to the solver's error, and suggests `run` where the model has no chain
 * for the scenario. Returns false. */
bool cli_fail_unsolved(const cli_arguments *arguments, wr_error *error);

#endif
