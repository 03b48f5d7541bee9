/* From a file and changes to a scenario that is ready to run. */
#include <stdlib.h>
#include <string.h>

#include "scenario/blocks.h"
#include "scenario/rules.h"
#include "scenario/value.h"
#include "util/text.h"

enum { PATH_BYTES = 4096, EMULATED_LATENCY_FRAMES = 2 };

/* A change may add a group, but a mistyped name must not add one by accident. */
static bool names_known_group(const wr_settings *settings, const wr_setting *setting,
                              wr_error *error)
{
    const wr_section_id section = WR_SECTION_STATIONS;
    const char *title = setting->title.text;
    if (setting->section != section || setting->change == NULL ||
        wr_settings_find(settings, section, title, NULL) != NULL ||
        wr_settings_find(settings, section, title, wr_key_find(section, "class")) != NULL) {
        return true;
    }
    return wr_fail(error, WR_BAD_INPUT,
                   "the scenario has no stations '%s'; to add them, set their class too", title);
}

static bool resolve(wr_scenario *scenario, const wr_settings *settings, wr_error *error)
{
    for (size_t i = 0; i < settings->list.count; i++) {
        const wr_setting *setting = &settings->list.items[i];
        unsigned char *fields = wr_block_open(scenario, setting->section, &setting->title, error);
        if (fields == NULL || !names_known_group(settings, setting, error) ||
            (setting->key != NULL && !wr_key_parse(setting->key, setting->value, fields, error))) {
            return wr_fail_at_setting(error, settings, setting);
        }
    }
    wr_cell_settings *cell = &scenario->cell;
    cell->is_latency_auto = cell->latency_frames == WR_COUNT_AUTO;
    cell->latency_frames = cell->is_latency_auto ? EMULATED_LATENCY_FRAMES : cell->latency_frames;
    return true;
}

/* The path becomes absolute, so that the scenario in a log runs again from anywhere. */
static bool load_trace(wr_group *group, const wr_settings *settings, wr_error *error)
{
    const wr_setting *setting = wr_settings_find(settings, WR_SECTION_STATIONS, group->name.text,
                                                 wr_key_find(WR_SECTION_STATIONS, "trace"));
    const char *slash = strrchr(settings->name, '/');
    const bool is_beside_scenario =
        setting->change == NULL && group->trace_path[0] != '/' && slash != NULL;
    char path[PATH_BYTES] = "";
    wr_text_append(path, sizeof path, "%.*s%s",
                   is_beside_scenario ? (int)(slash + 1 - settings->name) : 0, settings->name,
                   group->trace_path);
    char *absolute = realpath(path, NULL);
    if (absolute == NULL) {
        wr_fail_errno(error, WR_BAD_INPUT, path, "open the trace");
        return wr_fail_at_setting(error, settings, setting);
    }
    free(group->trace_path);
    group->trace_path = absolute;
    return wr_trace_read(&group->trace, path, &group->trace_layout, error);
}

static void link_groups(wr_scenario *scenario)
{
    for (uint32_t i = 0; i < scenario->groups.count; i++) {
        scenario->groups.items[i].profile.group = i;
        scenario->groups.items[i].profile.makes_call = scenario->admission.is_present;
    }
}

static bool complete_groups(wr_scenario *scenario, const wr_settings *settings, wr_error *error)
{
    link_groups(scenario);
    for (uint32_t i = 0; i < scenario->groups.count; i++) {
        wr_group *group = &scenario->groups.items[i];
        if (group->trace_path != NULL && !load_trace(group, settings, error)) {
            return false;
        }
        wr_ms_profile *profile = &group->profile;
        if (profile->hold_s.mean == 0) {
            profile->hold_s.mean = group->trace.mean_length_s;
        }
        profile->call.expected_s = profile->hold_s.mean;
    }
    return true;
}

static bool gather(wr_settings *settings, const wr_scenario_source *source, wr_error *error)
{
    if (source->text != NULL && !wr_settings_parse(settings, source->text, error)) {
        return false;
    }
    if (source->text == NULL && source->path != NULL) {
        char *text = wr_text_read(source->path, WR_MAX_SCENARIO_BYTES, error);
        const bool parsed = text != NULL && wr_settings_parse(settings, text, error);
        free(text);
        if (!parsed) {
            return false;
        }
    }
    for (size_t i = 0; i < source->change_count; i++) {
        if (!wr_settings_change(settings, source->changes[i], error)) {
            return false;
        }
    }
    return true;
}

/* A stored scenario names every key of the release that wrote it. A key that it lacks came later,
 * and takes the value under which that release ran. */
static void reset_to_stored_defaults(wr_scenario *scenario)
{
    wr_scenario_reset(scenario);
    scenario->ranging.follow_up = WR_FOLLOW_UP_INITIAL;
}

bool wr_scenario_load(wr_scenario *scenario, const wr_scenario_source *source, wr_error *error)
{
    wr_settings settings = {.name = source->path != NULL ? source->path : "the default scenario"};
    source->is_stored ? reset_to_stored_defaults(scenario) : wr_scenario_reset(scenario);
    const bool loaded =
        gather(&settings, source, error) && resolve(scenario, &settings, error) &&
        (source->needs_no_stations || complete_groups(scenario, &settings, error)) &&
        wr_scenario_validate(scenario, &settings, !source->needs_no_stations, error);
    wr_settings_free(&settings);
    return loaded;
}

bool wr_scenario_from_log(wr_scenario *scenario, const char *text, wr_error *error)
{
    wr_settings settings = {.name = "its scenario"};
    reset_to_stored_defaults(scenario);
    const bool was_read =
        wr_settings_parse(&settings, text, error) && resolve(scenario, &settings, error);
    link_groups(scenario);
    wr_settings_free(&settings);
    return was_read;
}

bool wr_scenario_set_latency(wr_scenario *scenario, uint32_t frames, wr_error *error)
{
    char name[64];
    snprintf(name, sizeof name, "with a cell.latency of %u", frames);
    wr_scenario changed = *scenario;
    changed.cell.latency_frames = frames;
    if (!wr_scenario_validate(&changed, &(wr_settings){.name = name}, false, error)) {
        return false;
    }
    scenario->cell.latency_frames = frames;
    return true;
}

void wr_scenario_free(wr_scenario *scenario)
{
    for (size_t i = 0; i < scenario->groups.count; i++) {
        free(scenario->groups.items[i].trace_path);
        wr_rate_profile_free(&scenario->groups.items[i].rate_profile);
        wr_trace_free(&scenario->groups.items[i].trace);
    }
    free(scenario->groups.items);
    *scenario = (wr_scenario){0};
}
