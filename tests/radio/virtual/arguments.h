/* A virtual USRP's device arguments. */
#ifndef WR_TESTS_RADIO_VIRTUAL_ARGUMENTS_H
#define WR_TESTS_RADIO_VIRTUAL_ARGUMENTS_H

#include <stdbool.h>

#include "wirange/error.h"

enum { ARGUMENT_BYTES = 512 };

typedef struct {
    char text[4 * ARGUMENT_BYTES]; /* with a comma before each */
} device_arguments;

/* False, and an empty value, if it is not given. */
bool argument_text(const device_arguments *all, const char *name, char value[ARGUMENT_BYTES]);
double argument_number(const device_arguments *all, const char *name, double otherwise);

/* Leaves `value` alone if the argument is not given, and refuses one outside 0 to 1e9. */
bool argument_quantity(const device_arguments *all, const char *name, double *value,
                       wr_error *error);

#endif
