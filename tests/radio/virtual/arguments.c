#include "tests/radio/virtual/arguments.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "util/error.h"

bool argument_text(const device_arguments *all, const char *name, char value[ARGUMENT_BYTES])
{
    char key[64];
    snprintf(key, sizeof key, ",%s=", name);
    const char *at = strstr(all->text, key);
    at = at != NULL ? at + strlen(key) : "";
    snprintf(value, ARGUMENT_BYTES, "%.*s", (int)strcspn(at, ","), at);
    return value[0] != '\0';
}

double argument_number(const device_arguments *all, const char *name, double otherwise)
{
    char value[ARGUMENT_BYTES];
    return argument_text(all, name, value) ? strtod(value, NULL) : otherwise;
}

bool argument_quantity(const device_arguments *all, const char *name, double *value,
                       wr_error *error)
{
    char text[ARGUMENT_BYTES];
    if (!argument_text(all, name, text)) {
        return true;
    }
    char *end = NULL;
    *value = strtod(text, &end);
    return (*end == '\0' && *value >= 0 && *value <= 1e9) ||
           wr_fail(error, WR_BAD_INPUT, "%s: expected a plain number from 0 to 1e9, not '%s'", name,
                   text);
}
