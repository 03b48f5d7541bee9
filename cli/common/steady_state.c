#include "cli/common/steady_state.h"

#include <math.h>

#include "analysis/stats/render.h"
#include "cli/common/terminal.h"
#include "cli/common/warnings.h"
#include "util/text.h"

const cli_goal CLI_GOALS[] = {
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
        wr_json_string(&json, "goal", CLI_GOALS[goal].name);
        wr_json_number(&json, "target", target);
        wr_json_number(&json, "achieved", tuning->achieved);
        wr_json_number(&json, CLI_GOALS[goal].name, tuning->achieved);
        wr_json_bool(&json, "reached", tuning->is_reached);
    }
    wr_json_count(&json, "states", state->states);
    wr_json_bool(&json, "approximate", state->is_approximate);
    wr_render_json(&json, &state->summary);
    return cli_print_json(&json, error);
}

bool cli_print_steady_state(const cli_arguments *arguments, const wr_scenario *scenario,
                            const wr_steady_state *state, wr_goal goal, double target,
                            wr_error *error)
{
    const wr_tuning *tuning = &state->tuning;
    if (scenario->phy != WR_PHY_NONE) {
        cli_say("note: only admission is solved, as if every station entered at once");
    } else {
        cli_warn_of_geography(scenario);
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
                   CLI_GOALS[goal].label, 100 * tuning->achieved);
        }
        printf("Steady state of a Markov chain with %zu states\n", state->states);
    }
    return cli_print_summary(arguments, &state->summary, error);
}

bool cli_fail_unsolved(const cli_arguments *arguments, wr_error *error)
{
    if (error->status == WR_BAD_INPUT) {
        wr_text_append(error->message, sizeof error->message, "; 'wirange run' can simulate it");
    }
    return wr_fail_within(error, "%s", arguments->operands.items[0]);
}
