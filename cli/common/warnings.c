#include "cli/common/warnings.h"

#include "cli/common/terminal.h"
#include "scenario/enum_names.h"
#include "scenario/ignored_keys.h"

void cli_warn_of_scenario(const cli_arguments *arguments, const wr_scenario *scenario)
{
    const cli_strings *changes = &arguments->options[CLI_SET];
    for (size_t i = 0; i < changes->count; i++) {
        const char *reason = wr_scenario_why_ignored(scenario, changes->items[i]);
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

static const char *why_ignored_throughout(const wr_sweep *sweep, const char *key)
{
    const char *reason = "";
    for (size_t point = 0; reason != NULL && point < wr_grid_points(&sweep->grid); point++) {
        wr_scenario scenario;
        reason = wr_sweep_load(sweep, point, &scenario, &(wr_error){0})
                     ? wr_scenario_why_ignored(&scenario, key)
                     : NULL;
        wr_scenario_free(&scenario);
    }
    return reason;
}

void cli_warn_of_sweep(const wr_sweep *sweep)
{
    for (size_t i = 0; i < sweep->grid.axis_count; i++) {
        const wr_axis *axis = &sweep->grid.axes[i];
        const char *reason = axis->is_key ? why_ignored_throughout(sweep, axis->name) : NULL;
        if (reason != NULL) {
            cli_say("warning: --vary %s has no effect, since %s", axis->name, reason);
        }
    }
}

bool cli_warn_of_rows(const wr_sweep_table *table, wr_error *error)
{
    size_t counts[WR_WARNING_KINDS];
    if (!wr_sweep_table_count_warnings(table, counts, error)) {
        return false;
    }
    for (wr_warning_kind kind = 0; (int)kind < WR_WARNING_KINDS; kind++) {
        if (counts[kind] > 0) {
            cli_say("warning: at %zu of %zu points, %s (the column warnings.%s)", counts[kind],
                    table->row_count, wr_warning_meaning(kind), wr_warning_name(kind));
        }
    }
    return true;
}

void cli_warn_if_empty(const wr_scenario *scenario, const wr_summary *summary)
{
    bool has_any = summary->was_interrupted || scenario->warmup_s == 0;
    for (int i = 0; i < WR_CLASS_COUNT; i++) {
        char path[64];
        snprintf(path, sizeof path, "outcome.%s.callers", wr_class_names[i]);
        has_any |= wr_summary_value(summary, path) > 0;
    }
    if (!has_any) {
        cli_say("warning: nobody arrived after the warmup, so nothing was measured");
    }
}
