/* `solve`, and `tune`, which solves at the value that it finds. */
#include <math.h>

#include "analysis/render.h"
#include "analysis/steady_state.h"
#include "cli/inputs.h"
#include "cli/terminal.h"
#include "emu/scenario/value.h"
#include "util/text.h"

typedef struct {
    cli_option_id option;
    const char *name; /* in the JSON */
    const char *label;
} goal_words;

static const goal_words GOALS[] = {
    [WR_GOAL_PUBLIC_OCCUPANCY] = {CLI_PUBLIC_OCCUPANCY, "public_occupancy", "public occupancy"},
    [WR_GOAL_EMERGENCY_LOSS] = {CLI_EMERGENCY_LOSS, "emergency_loss", "emergency loss"},
};

static bool print_json(const wr_steady_state *state, wr_goal goal, double target, wr_error *error)
{
    const wr_tuning *tuning = &state->tuning;
    wr_json json = wr_json_begin(WR_JSON_INDENTED);
    if (state->was_tuned) {
        wr_json_string(&json, "parameter", tuning->parameter);
        /* JSON has no infinity, so a balance without bound is the scenario's word for it. */
        isinf(tuning->value) ? wr_json_string(&json, tuning->parameter, "inf")
                             : wr_json_number(&json, tuning->parameter, tuning->value);
        wr_json_string(&json, "goal", GOALS[goal].name);
        wr_json_number(&json, "target", target);
        wr_json_number(&json, "achieved", tuning->achieved);
        wr_json_number(&json, GOALS[goal].name, tuning->achieved);
        wr_json_bool(&json, "reached", tuning->is_reached);
    }
    wr_json_count(&json, "states", state->states);
    wr_json_bool(&json, "approximate", state->is_approximate);
    wr_render_json(&json, &state->summary);
    return cli_print_json(&json, error);
}

static bool print_state(const cli_arguments *arguments, const wr_scenario *scenario,
                        const wr_steady_state *state, wr_goal goal, double target, wr_error *error)
{
    const wr_tuning *tuning = &state->tuning;
    if (scenario->phy != WR_PHY_NONE) {
        cli_say("note: only admission is solved, as if every station entered at once");
    }
    if (state->is_approximate) {
        cli_say("note: this is the deadline chain (deadline_model = memoryless); "
                "the rule itself differs a little, and 'wirange run' simulates it");
    }
    if (cli_value(arguments, CLI_JSON) != NULL) {
        return print_json(state, goal, target, error);
    }
    if (cli_value(arguments, CLI_CSV) == NULL) {
        if (state->was_tuned) {
            printf("%s = %.6g gives %s %.4f%%\n", tuning->parameter, tuning->value,
                   GOALS[goal].label, 100 * tuning->achieved);
        }
        printf("Steady state of a Markov chain with %zu states\n", state->states);
    }
    return cli_print_summary(arguments, &state->summary, error);
}

static bool point_to_run(const cli_arguments *arguments, wr_error *error)
{
    if (error->status == WR_BAD_INPUT) {
        wr_text_append(error->message, sizeof error->message, "; 'wirange run' can simulate it");
    }
    return wr_fail_within(error, "%s", arguments->operands.items[0]);
}

static bool solve_scenario(const cli_arguments *arguments, const wr_scenario *scenario,
                           wr_error *error)
{
    wr_steady_state state;
    if (!wr_solve_scenario(scenario, &state, error)) {
        return point_to_run(arguments, error);
    }
    return print_state(arguments, scenario, &state, WR_GOAL_PUBLIC_OCCUPANCY,
                       scenario->admission.tuning.public_occupancy, error);
}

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
        .name = GOALS[goal].label, .kind = WR_KEY_QUANTITY, .dimension = WR_SHARE, .max = 1};
    double target = 0;
    wr_steady_state state;
    if (!wr_key_parse(&key, cli_value(arguments, GOALS[goal].option), (unsigned char *)&target,
                      error)) {
        return false;
    }
    if (!wr_tune_scenario(scenario, goal, target, &state, error)) {
        return point_to_run(arguments, error);
    }
    return print_state(arguments, scenario, &state, goal, target, error) &&
           (state.tuning.is_reached ||
            wr_fail(error, WR_FAILED,
                    "no %s reaches %s %g%%; the best reachable is %.4f%%, at %s = %.6g",
                    state.tuning.parameter, GOALS[goal].label, 100 * target,
                    100 * state.tuning.achieved, state.tuning.parameter, state.tuning.value));
}

static bool solve(const cli_arguments *arguments, wr_error *error)
{
    return cli_with_scenario(arguments, solve_scenario, error);
}

static bool tune(const cli_arguments *arguments, wr_error *error)
{
    return cli_with_scenario(arguments, tune_scenario, error);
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
