/* Quantities with units, such as 60ms or 15/min, to and from numbers in base units. */
#ifndef WR_UTIL_UNITS_H
#define WR_UTIL_UNITS_H

#include <stdbool.h>

/* The longest time that any input may give. */
#define WR_LONGEST_S (100000 * 3600.0)

typedef enum {
    WR_PLAIN,
    WR_SECONDS,
    WR_PER_SECOND,
    WR_METRES,
    WR_METRES_PER_SECOND,
    WR_HERTZ,
    WR_DECIBELS,
    WR_SHARE, /* 25% or 0.25 */
    WR_PARTS_PER_MILLION,
    WR_DEGREES,
    WR_DBM,
    WR_DBI,
} wr_dimension;

typedef struct {
    char text[48];
} wr_quantity_text;

/* Takes finite decimal numbers only. Units may be in any case, and a zero needs none. */
bool wr_quantity_parse(const char *text, wr_dimension dimension, double *value);

/* The shortest text that parses back to exactly `value`. */
wr_quantity_text wr_quantity_format(double value, wr_dimension dimension);

/* As in "a distance (m, km)". */
const char *wr_dimension_description(wr_dimension dimension);

bool wr_is_unit(const char *word);

#endif
