/* Writing one JSON object with yajl. A member is named by its dotted path, and the objects on the
 * way open and close by themselves, so the members of one object must come together. */
#ifndef WR_UTIL_JSON_H
#define WR_UTIL_JSON_H

#include <stdbool.h>
#include <stdint.h>
#include <yajl/yajl_gen.h>

#include "wirange/error.h"

enum { WR_JSON_PATH_BYTES = 256 };

typedef enum { WR_JSON_ONE_LINE, WR_JSON_INDENTED } wr_json_layout;

typedef struct {
    yajl_gen generator;
    wr_json_layout layout;
    char separator; /* of paths: a dot, unless the names may hold dots */
    char open_path[WR_JSON_PATH_BYTES];
} wr_json;

wr_json wr_json_begin(wr_json_layout layout);
void wr_json_free(wr_json *json);

/* For the paths that follow. It closes every object but the outermost. */
void wr_json_use_separator(wr_json *json, char separator);

/* A number that is not finite becomes null. */
void wr_json_number(wr_json *json, const char *path, double value);
void wr_json_count(wr_json *json, const char *path, uint64_t value);
void wr_json_bool(wr_json *json, const char *path, bool value);
void wr_json_string(wr_json *json, const char *path, const char *value);

/* An array of objects. Each row of `values` has one number for each of `columns`, which end with
 * NULL. */
void wr_json_rows(wr_json *json, const char *path, const char *const *columns, const double *values,
                  size_t row_count);

/* The text, with its newline, valid until it is freed. NULL if memory ran out. */
const char *wr_json_end(wr_json *json, wr_error *error);

#endif
