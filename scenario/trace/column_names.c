#include "scenario/trace/column_names.h"

#include <ctype.h>
#include <stdio.h>
#include <string.h>
#include <strings.h>

#include "util/array.h"
#include "util/text.h"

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
    {"us", WR_NO_ROLE, 1e-6}, {"microsecond", WR_NO_ROLE, 1e-6},
    {"ms", WR_NO_ROLE, 1e-3}, {"msec", WR_NO_ROLE, 1e-3}, {"milli", WR_NO_ROLE, 1e-3}, {"millisecond", WR_NO_ROLE, 1e-3},
    {"s", WR_NO_ROLE, 1}, {"sec", WR_NO_ROLE, 1}, {"second", WR_NO_ROLE, 1},
    {"min", WR_NO_ROLE, 60}, {"minute", WR_NO_ROLE, 60}, {"mm:ss", WR_NO_ROLE, 60},
    {"h", WR_NO_ROLE, 3600}, {"hr", WR_NO_ROLE, 3600}, {"hour", WR_NO_ROLE, 3600}, {"hh:mm", WR_NO_ROLE, 3600},
    {"d", WR_NO_ROLE, 86400}, {"days", WR_NO_ROLE, 86400},
    {"call", WR_NO_ROLE, 0}, {"of", WR_NO_ROLE, 0}, {"in", WR_NO_ROLE, 0}, {"utc", WR_NO_ROLE, 0},
    {"stamp", WR_NO_ROLE, 0}, {"hh:mm:ss", WR_NO_ROLE, 0},
};
static const char *const START_WORDS[] = {"arrival", "arrived", "start", "started", "received", "entry", "created", NULL};
static const char *const END_WORDS[] = {"end", "ended", "stop", "close", "closed", "cleared", "exit", "updated", "modified", NULL};
static const char *const TALK_WORDS[] = {"talk", "handle", "service", "billsec", NULL};
/* clang-format on */

static const char BETWEEN[] = " _-./()[]";

static bool is_word_or_plural(const char *typed, const char *word)
{
    const size_t length = strlen(word);
    return strncasecmp(typed, word, length) == 0 &&
           (typed[length] == '\0' || (length > 1 && strcasecmp(typed + length, "s") == 0));
}

static bool is_among(const char *typed, const char *const *words)
{
    while (*words != NULL && strcasecmp(typed, *words) != 0) {
        words++;
    }
    return *words != NULL;
}

/* False for a word that is not known. */
/* Of the roles that the words of one name suggest, the highest wins: "end time", "holding time". */
static int precedence(int role)
{
    static const int BY_ROLE[WR_COLUMN_ROLES] = {
        [WR_COLUMN_DATE] = 1, [WR_COLUMN_TIME] = 2, [WR_COLUMN_END] = 3, [WR_COLUMN_LENGTH] = 4};
    return role == WR_NO_ROLE ? 0 : BY_ROLE[role];
}

static bool add_word(wr_column_meaning *name, const char *typed)
{
    bool is_known = false;
    for (size_t i = 0; i < WR_COUNT_OF(WORDS); i++) {
        if (is_word_or_plural(typed, WORDS[i].word)) {
            is_known = true;
            name->role =
                precedence(WORDS[i].role) > precedence(name->role) ? WORDS[i].role : name->role;
            name->unit_s = WORDS[i].unit_s > 0 ? WORDS[i].unit_s : name->unit_s;
        }
        name->hints_at_length |=
            WORDS[i].role == WR_COLUMN_LENGTH && wr_text_distance(typed, WORDS[i].word) <= 1;
    }
    name->says_date |= strcasecmp(typed, "date") == 0;
    name->says_time |= strcasecmp(typed, "time") == 0;
    name->says_hold |= strcasecmp(typed, "hold") == 0;
    name->says_talk |= is_among(typed, TALK_WORDS);
    name->hints_at_start |= is_among(typed, START_WORDS);
    name->hints_at_end |= is_among(typed, END_WORDS);
    return is_known;
}

/* A capital starts a word too, as in CallDateTime, but not in mS or mSec. */
static size_t word_length(const char *text)
{
    size_t length = 1;
    while (strchr(BETWEEN, text[length]) == NULL &&
           !(length > 1 && islower((unsigned char)text[length - 1]) &&
             isupper((unsigned char)text[length]) && strncasecmp(text, "millis", 6) != 0 &&
             strncasecmp(text, "micros", 6) != 0)) {
        length++;
    }
    return length;
}

wr_column_meaning wr_column_meaning_of(const char *name)
{
    wr_column_meaning meaning = {.role = WR_NO_ROLE};
    bool is_known = true;
    for (char word[64]; *(name += strspn(name, BETWEEN)) != '\0'; name += word_length(name)) {
        snprintf(word, sizeof word, "%.*s", (int)word_length(name), name);
        is_known &= add_word(&meaning, word);
    }
    if (meaning.says_date && !meaning.says_time) {
        meaning.says_end_date = is_known && meaning.role == WR_COLUMN_END;
        meaning.role = meaning.role == WR_COLUMN_DATE || meaning.role == WR_COLUMN_TIME
                           ? WR_COLUMN_DATE
                           : WR_NO_ROLE;
    }
    meaning.role = is_known ? meaning.role : WR_NO_ROLE;
    return meaning;
}
