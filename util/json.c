#include "util/json.h"

#include <inttypes.h>
#include <math.h>
#include <stdio.h>
#include <string.h>

#include "util/error.h"
#include "util/units.h"

wr_json wr_json_begin(wr_json_layout layout)
{
    wr_json json = {.generator = yajl_gen_alloc(NULL), .layout = layout, .separator = '.'};
    if (json.generator != NULL) {
        yajl_gen_config(json.generator, yajl_gen_beautify, layout == WR_JSON_INDENTED);
        yajl_gen_config(json.generator, yajl_gen_indent_string, "  ");
        yajl_gen_map_open(json.generator);
    }
    return json;
}

void wr_json_free(wr_json *json)
{
    if (json->generator != NULL) {
        yajl_gen_free(json->generator);
    }
}

/* Closes the objects that are not on the way to `path`; returns the rest of that way. */
static const char *leave_objects(wr_json *json, const char *path)
{
    size_t shared = 0;
    for (size_t i = 0; json->open_path[i] != '\0' && json->open_path[i] == path[i]; i++) {
        shared = path[i] == json->separator ? i + 1 : shared;
    }
    for (const char *at = json->open_path + shared; (at = strchr(at, json->separator)) != NULL;
         at++) {
        yajl_gen_map_close(json->generator);
    }
    return path + shared;
}

void wr_json_use_separator(wr_json *json, char separator)
{
    if (json->generator != NULL) {
        leave_objects(json, "");
    }
    json->open_path[0] = '\0';
    json->separator = separator;
}

static bool put_name(wr_json *json, const char *path)
{
    if (json->generator == NULL) {
        return false;
    }
    const char *name = leave_objects(json, path);
    for (const char *end; (end = strchr(name, json->separator)) != NULL; name = end + 1) {
        yajl_gen_string(json->generator, (const unsigned char *)name, (size_t)(end - name));
        yajl_gen_map_open(json->generator);
    }
    yajl_gen_string(json->generator, (const unsigned char *)name, strlen(name));
    snprintf(json->open_path, sizeof json->open_path, "%.*s", (int)(name - path), path);
    return true;
}

/* yajl's own numbers have twenty digits, and no unsigned form. */
static void put_literal(wr_json *json, const char *path, const char *literal)
{
    if (put_name(json, path)) {
        yajl_gen_number(json->generator, literal, strlen(literal));
    }
}

static wr_quantity_text text_of(double value)
{
    return isfinite(value) ? wr_quantity_format(value + 0.0, WR_PLAIN) : (wr_quantity_text){"null"};
}

void wr_json_number(wr_json *json, const char *path, double value)
{
    put_literal(json, path, text_of(value).text);
}

void wr_json_count(wr_json *json, const char *path, uint64_t value)
{
    char digits[24];
    snprintf(digits, sizeof digits, "%" PRIu64, value);
    put_literal(json, path, digits);
}

void wr_json_bool(wr_json *json, const char *path, bool value)
{
    put_literal(json, path, value ? "true" : "false");
}

void wr_json_string(wr_json *json, const char *path, const char *value)
{
    if (put_name(json, path)) {
        yajl_gen_string(json->generator, (const unsigned char *)value, strlen(value));
    }
}

void wr_json_rows(wr_json *json, const char *path, const char *const *columns, const double *values,
                  size_t row_count)
{
    if (!put_name(json, path)) {
        return;
    }
    yajl_gen_array_open(json->generator);
    for (size_t row = 0; row < row_count; row++) {
        yajl_gen_map_open(json->generator);
        for (const char *const *column = columns; *column != NULL; column++) {
            const wr_quantity_text number = text_of(*values++);
            yajl_gen_string(json->generator, (const unsigned char *)*column, strlen(*column));
            yajl_gen_number(json->generator, number.text, strlen(number.text));
        }
        yajl_gen_map_close(json->generator);
    }
    yajl_gen_array_close(json->generator);
}

const char *wr_json_end(wr_json *json, wr_error *error)
{
    const unsigned char *text = NULL;
    size_t bytes = 0;
    if (json->generator == NULL) {
        wr_fail_memory(error);
        return NULL;
    }
    leave_objects(json, "");
    yajl_gen_map_close(json->generator);
    if (json->layout == WR_JSON_ONE_LINE) {
        yajl_gen_reset(json->generator, "\n");
    }
    yajl_gen_get_buf(json->generator, &text, &bytes);
    return (const char *)text;
}
