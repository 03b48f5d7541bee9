/* What a scenario's author wrote, and where: the step between text and a wr_scenario. */
#ifndef WR_SCENARIO_SETTINGS_H
#define WR_SCENARIO_SETTINGS_H

#include "scenario/keys.h"

typedef struct {
    wr_section_id section;
    wr_name title;
    const wr_key *key; /* NULL for the section itself */
    char *value;
    uint32_t line;      /* in the file, */
    const char *change; /* or the KEY=VALUE that it came from */
} wr_setting;

/* Later settings win. A zeroed one with a name is empty. */
typedef struct {
    const char *name; /* of the file */
    WR_ARRAY(wr_setting) list;
} wr_settings;

void wr_settings_free(wr_settings *settings);

/* `title` and `value` may be NULL, and are copied. */
bool wr_settings_add(wr_settings *settings, wr_setting setting, const char *title,
                     const char *value, wr_error *error);

/* Adds those of a whole file. */
bool wr_settings_parse(wr_settings *settings, const char *text, wr_error *error);

/* Adds one, such as "stations.crowd.rate=5/s". The string must outlive the settings. */
bool wr_settings_change(wr_settings *settings, const char *change, wr_error *error);

/* The one that counts, or NULL. A NULL key stands for the section itself, a NULL title for any. */
const wr_setting *wr_settings_find(const wr_settings *settings, wr_section_id section,
                                   const char *title, const wr_key *key);

/* Puts "FILE:LINE" or "--set KEY=VALUE" before the message; just the file for a NULL setting. */
bool wr_fail_at_setting(wr_error *error, const wr_settings *settings, const wr_setting *setting);

/* The equals sign that ends the key of KEY=VALUE, or NULL. A group's name may hold some too. */
char *wr_change_equals(char *text);

#endif
