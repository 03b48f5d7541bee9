#include "scenario/settings.h"

#include <stdlib.h>
#include <string.h>
#include <strings.h>

#include "util/text.h"

void wr_settings_free(wr_settings *settings)
{
    for (size_t i = 0; i < settings->list.count; i++) {
        free(settings->list.items[i].value);
    }
    free(settings->list.items);
}

static bool is_fit_title(const char *title)
{
    for (const char *at = title; *at != '\0'; at++) {
        if ((unsigned char)*at < ' ' || *at == '\x7F') {
            return false;
        }
    }
    return *title != '\0' && strlen(title) < WR_NAME_BYTES;
}

bool wr_settings_add(wr_settings *settings, wr_setting setting, const char *title,
                     const char *value, wr_error *error)
{
    if (title != NULL && !is_fit_title(title)) {
        return wr_fail(error, WR_BAD_INPUT,
                       "expected a name of 1 to %d bytes with no control characters",
                       WR_NAME_BYTES - 1);
    }
    snprintf(setting.title.text, sizeof setting.title.text, "%s", title != NULL ? title : "");
    setting.value = strdup(value != NULL ? value : "");
    if (setting.value == NULL || !WR_PUSH(settings->list, setting)) {
        free(setting.value);
        return wr_fail_memory(error);
    }
    return true;
}

const wr_setting *wr_settings_find(const wr_settings *settings, wr_section_id section,
                                   const char *title, const wr_key *key)
{
    for (size_t i = settings->list.count; i-- > 0;) {
        const wr_setting *setting = &settings->list.items[i];
        if (setting->section == section && setting->key == key &&
            (title == NULL || strcasecmp(setting->title.text, title) == 0)) {
            return setting;
        }
    }
    return NULL;
}

bool wr_fail_at_setting(wr_error *error, const wr_settings *settings, const wr_setting *setting)
{
    if (setting == NULL) {
        return wr_fail_within(error, "%s", settings->name);
    }
    return setting->change != NULL ? wr_fail_within(error, "--set %s", setting->change)
                                   : wr_fail_within(error, "%s:%u", settings->name, setting->line);
}

/* Walks down the sections of a dotted path. A title runs to the last dot, so it may hold dots. */
static bool add_change(wr_settings *settings, wr_setting setting, char *path, const char *value,
                       wr_error *error)
{
    const char *title = NULL;
    for (char *dot; title == NULL && (dot = strchr(path, '.')) != NULL; path = dot + 1) {
        *dot = '\0';
        if (!wr_section_find(setting.section, path, &setting.section)) {
            return wr_fail_unknown_name(error, setting.section, path);
        }
        const wr_section *section = wr_section_of(setting.section);
        if (section->title != NULL) {
            title = dot + 1;
            dot = strrchr(dot + 1, '.');
            if (dot == NULL) {
                return wr_fail(error, WR_BAD_INPUT, "expected %s.%s.KEY=VALUE", section->name,
                               section->title);
            }
            *dot = '\0';
        }
    }
    setting.key = wr_key_find(setting.section, path);
    if (setting.key == NULL) {
        return wr_fail_unknown_name(error, setting.section, path);
    }
    return wr_settings_add(settings, setting, title, value, error);
}

static bool names_a_key(const char *path)
{
    const char *dot = strrchr(path, '.');
    bool is_known = false;
    for (wr_section_id section = 0; (int)section < WR_SECTION_COUNT; section++) {
        is_known |= wr_key_find(section, dot != NULL ? dot + 1 : path) != NULL;
    }
    return is_known;
}

char *wr_change_equals(char *text)
{
    for (char *equals = strchr(text, '='); equals != NULL; equals = strchr(equals + 1, '=')) {
        *equals = '\0';
        const bool is_end = names_a_key(text);
        *equals = '=';
        if (is_end) {
            return equals;
        }
    }
    return strchr(text, '=');
}

bool wr_settings_change(wr_settings *settings, const char *change, wr_error *error)
{
    const wr_setting setting = {.section = WR_SECTION_TOP, .change = change};
    char *copy = strdup(change);
    if (copy == NULL) {
        return wr_fail_memory(error);
    }
    char *equals = wr_change_equals(copy);
    bool added = false;
    if (equals == NULL) {
        wr_fail(error, WR_BAD_INPUT, "expected KEY=VALUE, as in priority.zone=split");
    } else {
        *equals = '\0';
        added = add_change(settings, setting, wr_text_trim(copy), wr_text_trim(equals + 1), error);
    }
    free(copy);
    return added || wr_fail_at_setting(error, settings, &setting);
}
