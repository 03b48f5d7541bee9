#include "scenario/rule_context.h"

#include <stdarg.h>
#include <string.h>

/* A key of the block that is being checked, or SECTION.KEY for a section in it or at the top. */
static const wr_setting *setting_named(const wr_rule_context *at, char *name)
{
    wr_section_id section = at->section;
    char *dot = strchr(name, '.');
    if (dot != NULL) {
        *dot = '\0';
        if (!wr_section_find(at->section, name, &section)) {
            wr_section_find(WR_SECTION_TOP, name, &section);
        }
        name = dot + 1;
    }
    return wr_settings_find(at->settings, section, at->title, wr_key_find(section, name));
}

/* Of the keys named, the one that was set last; else their section. */
static const wr_setting *offending_setting(const wr_rule_context *at, const char *keys)
{
    const wr_setting *blamed = NULL;
    for (char name[32]; *keys != '\0'; keys += strspn(keys, " ")) {
        const size_t length = strcspn(keys, " ");
        snprintf(name, sizeof name, "%.*s", (int)length, keys);
        keys += length;
        const wr_setting *setting = setting_named(at, name);
        blamed = setting != NULL && (blamed == NULL || setting > blamed) ? setting : blamed;
    }
    return blamed != NULL ? blamed : wr_settings_find(at->settings, at->section, at->title, NULL);
}

bool wr_rule(const wr_rule_context *at, bool holds, const char *keys, const char *format, ...)
{
    if (holds) {
        return true;
    }
    char message[WR_ERROR_MESSAGE_BYTES];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(message, sizeof message, format, arguments);
    va_end(arguments);
    wr_fail(at->error, WR_BAD_INPUT, "%s", message);
    if (at->title != NULL) {
        wr_fail_within(at->error, "%s %s", wr_section_of(at->section)->name, at->title);
    }
    return wr_fail_at_setting(at->error, at->settings, offending_setting(at, keys));
}
