#include "cli/warnings.h"

#include "cli/terminal.h"
#include "emu/names.h"
#include "emu/scenario/idle.h"

void cli_warn_of_scenario(const cli_arguments *arguments, const wr_scenario *scenario)
{
    const cli_strings *changes = &arguments->options[CLI_SET];
    for (size_t i = 0; i < changes->count; i++) {
        const char *reason = wr_scenario_why_idle(scenario, changes->items[i]);
        if (reason != NULL) {
            cli_say("warning: --set %s has no effect, since %s", changes->items[i], reason);
        }
    }
    for (size_t i = 0; i < scenario->groups.count; i++) {
        if (wr_group_comes_too_late(scenario, &scenario->groups.items[i])) {
            cli_say("warning: stations '%s' start only after the trial's duration",
                    scenario->groups.items[i].name.text);
        }
    }
}

static const char *why_idle_throughout(const wr_sweep *sweep, const char *key)
{
    const char *reason = "";
    for (size_t point = 0; reason != NULL && point < wr_grid_points(&sweep->grid); point++) {
        wr_scenario scenario;
        reason = wr_sweep_load(sweep, point, &scenario, &(wr_error){0})
                     ? wr_scenario_why_idle(&scenario, key)
                     : NULL;
        wr_scenario_free(&scenario);
    }
    return reason;
}

void cli_warn_of_sweep(const wr_sweep *sweep)
{
    for (size_t i = 0; i < sweep->grid.axis_count; i++) {
        const wr_axis *axis = &sweep->grid.axes[i];
        const char *reason = axis->is_key ? why_idle_throughout(sweep, axis->name) : NULL;
        if (reason != NULL) {
            cli_say("warning: --vary %s has no effect, since %s", axis->name, reason);
        }
    }
}

void cli_warn_if_empty(const wr_scenario *scenario, const wr_summary *summary)
{
    bool has_any = summary->was_interrupted || scenario->warmup_s == 0;
    for (int i = 0; i < WR_CLASS_COUNT; i++) {
        char path[64];
        snprintf(path, sizeof path,
                 scenario->phy == WR_PHY_NONE ? "admission.%s.offered" : "ranging.%s.stations",
                 wr_class_names[i]);
        has_any |= wr_summary_value(summary, path) > 0;
    }
    if (!has_any) {
        cli_say("warning: nobody arrived after the warmup, so nothing was measured");
    }
}
