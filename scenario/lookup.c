/* Finding keys and sections by name, and guessing what was meant when there is none. */
#include <ctype.h>
#include <string.h>
#include <strings.h>

#include "scenario/keys.h"
#include "util/text.h"

const wr_key *wr_key_find(wr_section_id section, const char *name)
{
    const wr_section *within = wr_section_of(section);
    for (size_t i = 0; i < within->key_count; i++) {
        if (strcasecmp(within->keys[i].name, name) == 0) {
            return &within->keys[i];
        }
    }
    return NULL;
}

bool wr_section_find(wr_section_id parent, const char *name, wr_section_id *found)
{
    for (wr_section_id id = WR_SECTION_TOP + 1; (int)id < WR_SECTION_COUNT; id++) {
        if (wr_section_of(id)->parent == parent && strcasecmp(wr_section_of(id)->name, name) == 0) {
            *found = id;
            return true;
        }
    }
    return false;
}

typedef struct {
    const char *name;
    size_t distance;
} guess;

static void consider(guess *best, const char *typed, const char *name)
{
    const size_t distance = wr_text_distance(typed, name);
    if (distance < best->distance) {
        *best = (guess){name, distance};
    }
}

static const char *nearest_name(wr_section_id section, const char *typed)
{
    guess best = {NULL, 2 + strlen(typed) / 3};
    for (size_t i = 0; i < wr_section_of(section)->key_count; i++) {
        consider(&best, typed, wr_section_of(section)->keys[i].name);
    }
    for (wr_section_id id = WR_SECTION_TOP + 1; (int)id < WR_SECTION_COUNT; id++) {
        if (wr_section_of(id)->parent == section) {
            consider(&best, typed, wr_section_of(id)->name);
        }
    }
    return best.name;
}

static void append_place(char *text, size_t size, wr_section_id section)
{
    if (section == WR_SECTION_TOP) {
        wr_text_append(text, size, "at the top level");
    } else {
        wr_text_append(text, size, "in the %s section", wr_section_of(section)->name);
    }
}

bool wr_fail_unknown_name(wr_error *error, wr_section_id section, const char *name)
{
    char *text = error->message;
    const size_t size = sizeof error->message;
    wr_fail(error, WR_BAD_INPUT, "there is no key '%.60s' ", name);
    append_place(text, size, section);
    if (section == WR_SECTION_STATIONS && isdigit((unsigned char)name[0]) &&
        strchr(name, ':') != NULL) {
        wr_text_append(text, size, "; a profile goes in straight quotes, as in \"0s:1, 60s:5\"");
        return false;
    }
    const char *dot = strchr(name, '.');
    if (dot != NULL) {
        wr_text_append(text, size, "; dots are for --set, so write %.*s { %.60s = ... }",
                       (int)(dot - name), name, dot + 1);
        return false;
    }
    bool belongs_elsewhere = false;
    for (wr_section_id other = 0, child; (int)other < WR_SECTION_COUNT; other++) {
        if (other != section &&
            (wr_key_find(other, name) != NULL || wr_section_find(other, name, &child))) {
            wr_text_append(text, size, belongs_elsewhere ? " or " : "; it belongs ");
            append_place(text, size, other);
            belongs_elsewhere = true;
        }
    }
    if (belongs_elsewhere) {
        return false;
    }
    const char *nearest = nearest_name(section, name);
    if (nearest != NULL) {
        wr_text_append(text, size, "; did you mean '%s'?", nearest);
    } else {
        wr_text_append(text, size, "; 'wirange keys' lists them all");
    }
    return false;
}
