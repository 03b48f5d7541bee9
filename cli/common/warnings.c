#include "cli/common/warnings.h"

#include <math.h>

#include "bs/controller.h"
#include "bs/strategy.h"
#include "cli/common/terminal.h"
#include "scenario/configure.h"
#include "scenario/enum_names.h"
#include "scenario/geography.h"
#include "scenario/ignored_keys.h"

static wr_follow_up_fallback fallback_under(const wr_bs_config *bs, wr_priority priority,
                                            const wr_ms_profile *profile)
{
    wr_strategy strategy;
    wr_strategy_build(&strategy, bs, &priority);
    const bool is_emergency = wr_profile_is_emergency(profile);
    return wr_follow_up_fallback_of(
        &wr_strategy_layout(&strategy, 0)->regions,
        wr_ucd_group_or_initial(&strategy.ucd, wr_profile_entry_purpose(profile), is_emergency),
        is_emergency);
}

bool cli_warn_of_follow_up(const wr_scenario *scenario)
{
    static const char *const REASONS[] = {
        [WR_FALLBACK_NO_REGION] = "the cell has no periodic opportunity",
        [WR_FALLBACK_NO_CODES] = "their group of codes is too small for request_symbols = 3",
        [WR_FALLBACK_NO_ZONE] =
            "an emergency zone cannot divide the cell's one periodic opportunity",
    };
    if (scenario->phy < WR_PHY_RANGING || scenario->ranging.follow_up != WR_FOLLOW_UP_PERIODIC) {
        return false;
    }
    const wr_bs_config bs = wr_scenario_bs(scenario);
    const wr_controller_ops *controller = wr_controller_ops_of(bs.control);
    const wr_priority any_zone = {.zoning = WR_ZONING_SPLIT, .zone_share = 0.5};
    const wr_priority priorities[] = {controller->initial_priority(&bs),
                                      controller->ignores_configured_priority ? any_zone
                                                                              : bs.priority};
    bool has_warned = false;
    for (size_t i = 0; i < scenario->groups.count; i++) {
        const wr_group *group = &scenario->groups.items[i];
        wr_follow_up_fallback fallback = WR_FALLBACK_NONE;
        for (size_t k = 0; fallback == WR_FALLBACK_NONE && k < WR_COUNT_OF(priorities); k++) {
            fallback = fallback_under(&bs, priorities[k], &group->profile);
        }
        if (fallback != WR_FALLBACK_NONE) {
            cli_say("warning: stations '%s' follow up in the initial region, although "
                    "ranging.follow_up is periodic, since %s",
                    group->name.text, REASONS[fallback]);
            has_warned = true;
        }
    }
    return has_warned;
}

bool cli_warn_of_geography(const wr_scenario *scenario)
{
    const bool is_placed = wr_scenario_has_places(scenario);
    if (scenario->phy == WR_PHY_NONE && (is_placed || wr_scenario_has_losses(scenario))) {
        cli_say("warning: with phy = none every caller reaches the base station, whatever its "
                "position, path_loss, shadowing and extra_loss");
        return true;
    }
    if (scenario->phy == WR_PHY_IDEAL && is_placed &&
        scenario->channel.path_loss == WR_PATH_LOSS_NONE) {
        cli_say(
            "warning: with phy = ideal, x, y and spread have no effect unless channel.path_loss is cost231");
        return true;
    }
    bool has_warned = false;
    for (size_t i = 0; scenario->phy >= WR_PHY_RANGING && i < scenario->groups.count; i++) {
        const wr_group *group = &scenario->groups.items[i];
        const double farthest_m = wr_farthest_m(scenario, &group->area);
        if (farthest_m > scenario->cell.radius_m) {
            cli_say("warning: stations '%s' are up to %.0fm away, but the detector searches only "
                    "as far as cell.radius (%.0fm) and misses those beyond; raise it, or give the "
                    "group a smaller spread",
                    group->name.text, ceil(farthest_m), scenario->cell.radius_m);
            has_warned = true;
        }
    }
    return has_warned;
}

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
    cli_warn_of_follow_up(scenario);
    cli_warn_of_geography(scenario);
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
    bool has_warned_of_follow_up = false;
    bool has_warned_of_geography = false;
    for (size_t point = 0; point < wr_grid_points(&sweep->grid); point++) {
        wr_scenario scenario;
        if (wr_sweep_load(sweep, point, &scenario, &(wr_error){0})) {
            has_warned_of_follow_up = has_warned_of_follow_up || cli_warn_of_follow_up(&scenario);
            has_warned_of_geography = has_warned_of_geography || cli_warn_of_geography(&scenario);
        }
        wr_scenario_free(&scenario);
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
