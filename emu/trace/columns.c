#include "emu/trace/columns.h"

#include <stdio.h>
#include <string.h>
#include <strings.h>

#include "util/array.h"
#include "util/text.h"

enum { NO_ROLE = -1 };

/* clang-format off */
static const struct {
    const char *word;
    int role;
    double unit_s;
} WORDS[] = {
    {"date", WR_COLUMN_DATE, 0},
    {"time", WR_COLUMN_TIME, 0}, {"timestamp", WR_COLUMN_TIME, 0}, {"datetime", WR_COLUMN_TIME, 0},
    {"arrival", WR_COLUMN_TIME, 0}, {"start", WR_COLUMN_TIME, 0},
    {"end", WR_COLUMN_END, 0}, {"stop", WR_COLUMN_END, 0},
    {"length", WR_COLUMN_LENGTH, 0}, {"duration", WR_COLUMN_LENGTH, 0},
    {"hold", WR_COLUMN_LENGTH, 0}, {"holding", WR_COLUMN_LENGTH, 0},
    {"us", NO_ROLE, 1e-6}, {"ms", NO_ROLE, 1e-3}, {"msec", NO_ROLE, 1e-3}, {"millisecond", NO_ROLE, 1e-3},
    {"s", NO_ROLE, 1}, {"sec", NO_ROLE, 1}, {"second", NO_ROLE, 1},
    {"min", NO_ROLE, 60}, {"minute", NO_ROLE, 60},
    {"h", NO_ROLE, 3600}, {"hr", NO_ROLE, 3600}, {"hour", NO_ROLE, 3600}, {"d", NO_ROLE, 86400},
    {"call", NO_ROLE, 0}, {"of", NO_ROLE, 0}, {"in", NO_ROLE, 0}, {"utc", NO_ROLE, 0},
};
/* clang-format on */

typedef struct {
    int role;
    double unit_s; /* 0 if none is named */
    bool says_date;
    bool says_time;
    bool has_unknown_word;
    bool hints_at_length;
} meaning;

static bool is_word_or_plural(const char *typed, const char *word)
{
    const size_t length = strlen(word);
    return strncasecmp(typed, word, length) == 0 &&
           (typed[length] == '\0' || (length > 1 && strcasecmp(typed + length, "s") == 0));
}

static void add_word(meaning *name, const char *typed)
{
    bool is_known = false;
    for (size_t i = 0; i < WR_COUNT_OF(WORDS); i++) {
        if (is_word_or_plural(typed, WORDS[i].word)) {
            is_known = true;
            name->role = WORDS[i].role > name->role ? WORDS[i].role : name->role;
            name->unit_s = WORDS[i].unit_s > 0 ? WORDS[i].unit_s : name->unit_s;
        }
        name->hints_at_length |=
            WORDS[i].role == WR_COLUMN_LENGTH && wr_text_distance(typed, WORDS[i].word) <= 1;
    }
    name->says_date |= strcasecmp(typed, "date") == 0;
    name->says_time |= strcasecmp(typed, "time") == 0;
    name->has_unknown_word |= !is_known;
}

static meaning meaning_of(const char *cell)
{
    static const char BETWEEN[] = " _-./()[]";
    meaning name = {.role = NO_ROLE};
    for (char word[64]; *(cell += strspn(cell, BETWEEN)) != '\0'; cell += strcspn(cell, BETWEEN)) {
        snprintf(word, sizeof word, "%.*s", (int)strcspn(cell, BETWEEN), cell);
        add_word(&name, word);
    }
    if (name.says_date && !name.says_time) {
        name.role = name.role <= WR_COLUMN_TIME ? WR_COLUMN_DATE : NO_ROLE;
    }
    return name;
}

bool wr_columns_find(const wr_csv_row *row, wr_column columns[WR_COLUMN_ROLES], wr_error *error)
{
    const char *unclear = NULL;
    memset(columns, 0, WR_COLUMN_ROLES * sizeof *columns);
    for (size_t i = 0; i < row->count; i++) {
        const meaning name = meaning_of(row->cells[i]);
        if (name.has_unknown_word) {
            unclear = name.hints_at_length ? row->cells[i] : unclear;
        } else if (name.role != NO_ROLE && !columns[name.role].exists) {
            columns[name.role] =
                (wr_column){true, name.unit_s > 0, i, name.unit_s > 0 ? name.unit_s : 1};
        }
    }
    if (!columns[WR_COLUMN_TIME].exists) {
        columns[WR_COLUMN_TIME] = columns[WR_COLUMN_DATE];
        columns[WR_COLUMN_DATE].exists = false;
    }
    return !columns[WR_COLUMN_TIME].exists || columns[WR_COLUMN_LENGTH].exists || unclear == NULL ||
           wr_fail(error, WR_BAD_INPUT,
                   "is the column '%.60s' the call's length? If so, name it like length_s or "
                   "length_min; if not, give it another name",
                   unclear);
}
