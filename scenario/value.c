#include "scenario/value.h"

#include <ctype.h>
#include <errno.h>
#include <inttypes.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

#include "util/text.h"

_Static_assert(sizeof(wr_phy) == sizeof(uint32_t), "a choice is stored as a uint32_t");

static void store_number(const wr_key *key, unsigned char *field, double value)
{
    if (key->kind == WR_KEY_QUANTITY) {
        memcpy(field, &value, sizeof value);
    } else if (key->kind == WR_KEY_FLAG) {
        memcpy(field, &(bool){value != 0}, sizeof(bool));
    } else {
        memcpy(field, &(uint32_t){(uint32_t)value}, sizeof(uint32_t));
    }
}

static double load_number(const wr_key *key, const unsigned char *field)
{
    if (key->kind == WR_KEY_QUANTITY) {
        return *(const double *)field;
    }
    return key->kind == WR_KEY_FLAG ? *(const bool *)field : *(const uint32_t *)field;
}

static bool parse_choice(const wr_key *key, const char *text, double *value)
{
    if (key->kind == WR_KEY_FLAG) {
        const bool is_yes = strcasecmp(text, "yes") == 0 || strcasecmp(text, "on") == 0;
        const bool is_no = strcasecmp(text, "no") == 0 || strcasecmp(text, "off") == 0;
        text = is_yes ? "true" : is_no ? "false" : text;
    }
    /* A choice that is a quantity may be spelled in any of its ways: 10MHz, 10.0 MHz. */
    for (uint32_t i = 0; key->choices[i] != NULL; i++) {
        double typed_hz = 0;
        double choice_hz = 0;
        if (strcasecmp(key->choices[i], text) == 0 ||
            (wr_quantity_parse(text, WR_HERTZ, &typed_hz) &&
             wr_quantity_parse(key->choices[i], WR_HERTZ, &choice_hz) && typed_hz == choice_hz)) {
            *value = i;
            return true;
        }
    }
    return false;
}

static bool parse_number(const wr_key *key, const char *text, double *value)
{
    for (size_t i = 0; i < WR_COUNT_OF(key->words) && key->words[i].word != NULL; i++) {
        if (strcasecmp(key->words[i].word, text) == 0) {
            *value = key->words[i].value;
            return true;
        }
    }
    if (!wr_quantity_parse(text, key->dimension, value) || *value < key->min || *value > key->max) {
        return false;
    }
    if (key->kind == WR_KEY_POWER_OF_TWO && __builtin_popcount((uint32_t)*value) != 1) {
        return false;
    }
    return key->kind == WR_KEY_QUANTITY || *value == floor(*value);
}

/* A double would lose the low bits of a long seed. */
static bool parse_seed(const char *text, uint64_t *seed)
{
    if (*text != '\0' && text[strspn(text, "0123456789")] == '\0') {
        errno = 0;
        *seed = strtoull(text, NULL, 10);
        return errno == 0;
    }
    static const wr_key EXACT = {.kind = WR_KEY_COUNT, .max = 0x1p53};
    double value = 0;
    const bool is_whole = parse_number(&EXACT, text, &value);
    *seed = is_whole ? (uint64_t)value : 0;
    return is_whole;
}

static bool parse_path(const char *text, char **path, wr_error *error)
{
    const bool is_none = strcasecmp(text, "none") == 0;
    free(*path);
    *path = is_none ? NULL : strdup(text);
    return is_none || *path != NULL || wr_fail_memory(error);
}

/* A number counts columns, and any other text but the key's words names one. */
static bool parse_column(const wr_key *key, const char *text, wr_column_choice *column)
{
    const size_t length = strlen(text);
    double value = 0;
    *column = (wr_column_choice){0};
    if (wr_quantity_parse(text, WR_PLAIN, &value)) {
        column->by = WR_COLUMN_BY_NUMBER;
        column->number = parse_number(key, text, &value) ? (uint32_t)value : 0;
        return column->number > 0;
    }
    if (parse_number(key, text, &value)) {
        column->by = (wr_column_selector)value;
        return true;
    }
    bool is_fit = length > 0 && length < sizeof column->name && strcasecmp(text, "none") != 0;
    for (size_t i = 0; i < length; i++) {
        is_fit &= !iscntrl((unsigned char)text[i]);
    }
    column->by = WR_COLUMN_BY_NAME;
    memcpy(column->name, text, is_fit ? length : 0);
    return is_fit;
}

static const char *format_column(const wr_column_choice *column, wr_quantity_text *scratch)
{
    if (column->by == WR_COLUMN_BY_NUMBER) {
        snprintf(scratch->text, sizeof scratch->text, "%" PRIu32, column->number);
        return scratch->text;
    }
    return column->by == WR_COLUMN_BY_NAME ? column->name
           : column->by == WR_COLUMN_NONE  ? "none"
                                           : "auto";
}

static const char *hint_for(const char *text)
{
    const char *comma = strchr(text, ',');
    if (comma == NULL) {
        return "";
    }
    return comma[1] == '\0' ? " (settings are parted by spaces or lines, not commas)"
                            : " (write numbers with a decimal point and no commas)";
}

bool wr_key_parse(const wr_key *key, const char *text, unsigned char *fields, wr_error *error)
{
    unsigned char *field = fields + key->offset;
    double value = 0;
    if (key->kind == WR_KEY_RATE_PROFILE) {
        return wr_rate_profile_parse((wr_rate_profile *)field, text, error) ||
               wr_fail_within(error, "%s", key->name);
    }
    if (key->kind == WR_KEY_PATH) {
        if (*text != '\0') {
            return parse_path(text, (char **)field, error);
        }
    } else if (key->kind == WR_KEY_COLUMN) {
        if (parse_column(key, text, (wr_column_choice *)field)) {
            return true;
        }
    } else if (key->kind == WR_KEY_SEED) {
        if (parse_seed(text, (uint64_t *)field)) {
            return true;
        }
    } else if (key->choices != NULL ? parse_choice(key, text, &value)
                                    : parse_number(key, text, &value)) {
        store_number(key, field, value);
        return true;
    }
    return wr_fail(error, WR_BAD_INPUT, "%s: expected %s, not '%.60s'%s", key->name,
                   wr_key_expects(key).text, text, hint_for(text));
}

const char *wr_key_format(const wr_key *key, const unsigned char *fields, wr_quantity_text *scratch)
{
    const unsigned char *field = fields + key->offset;
    if (key->kind == WR_KEY_PATH) {
        const char *path = *(char *const *)field;
        return path != NULL ? path : "none";
    }
    if (key->kind == WR_KEY_RATE_PROFILE) {
        const char *points = ((const wr_rate_profile *)field)->text;
        return points != NULL ? points : "none";
    }
    if (key->kind == WR_KEY_COLUMN) {
        return format_column((const wr_column_choice *)field, scratch);
    }
    if (key->kind == WR_KEY_SEED) {
        snprintf(scratch->text, sizeof scratch->text, "%" PRIu64, *(const uint64_t *)field);
        return scratch->text;
    }
    const double value = load_number(key, field);
    if (key->choices != NULL) {
        return key->choices[(size_t)value];
    }
    for (size_t i = 0; i < WR_COUNT_OF(key->words) && key->words[i].word != NULL; i++) {
        if (key->words[i].value == value) {
            return key->words[i].word;
        }
    }
    *scratch = wr_quantity_format(value, key->dimension);
    return scratch->text;
}

wr_key_expectation wr_key_expects(const wr_key *key)
{
    wr_key_expectation expects = {""};
    char *text = expects.text;
    const size_t size = sizeof expects.text;
    if (key->choices != NULL) {
        for (size_t i = 0; key->choices[i] != NULL; i++) {
            const char *joint = i == 0 ? "" : key->choices[i + 1] == NULL ? " or " : ", ";
            wr_text_append(text, size, "%s%s", joint, key->choices[i]);
        }
    } else if (key->kind == WR_KEY_PATH) {
        wr_text_append(text, size, "a file name, or none");
    } else if (key->kind == WR_KEY_RATE_PROFILE) {
        wr_text_append(text, size, "up to %d points TIME:FACTOR, with commas between them, or none",
                       WR_MAX_PROFILE_POINTS);
    } else if (key->kind == WR_KEY_COLUMN) {
        wr_text_append(text, size, "a name of up to %d bytes, a number from 1 to %g",
                       WR_COLUMN_NAME_BYTES - 1, key->max);
    } else if (key->kind == WR_KEY_SEED) {
        wr_text_append(text, size, "a whole number from 0 to 2^64 - 1");
    } else {
        const char *what = key->kind == WR_KEY_COUNT ? "a whole number"
                           : key->kind == WR_KEY_POWER_OF_TWO
                               ? "a power of two"
                               : wr_dimension_description(key->dimension);
        wr_text_append(text, size, "%s from %s to %s", what,
                       wr_quantity_format(key->min, key->dimension).text,
                       wr_quantity_format(key->max, key->dimension).text);
    }
    for (size_t i = 0; i < WR_COUNT_OF(key->words) && key->words[i].word != NULL; i++) {
        wr_text_append(text, size, ", or %s", key->words[i].word);
    }
    return expects;
}
