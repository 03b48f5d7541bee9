/* Filling in a wr_error. Each function returns false, so `return wr_fail(...)` reads as meant. */
#ifndef WR_UTIL_ERROR_H
#define WR_UTIL_ERROR_H

#include <stdbool.h>

#include "wirange/error.h"

#define WR_PRINTF(format_index) __attribute__((format(printf, format_index, (format_index) + 1)))

bool wr_fail(wr_error *error, wr_status status, const char *format, ...) WR_PRINTF(3);
bool wr_fail_memory(wr_error *error);

/* "PATH: cannot ACTION: " and the text of errno. */
bool wr_fail_errno(wr_error *error, wr_status status, const char *path, const char *action);

/* Puts context, such as a file and a line, in front of a message that is already there. */
bool wr_fail_within(wr_error *error, const char *format, ...) WR_PRINTF(2);

#endif
