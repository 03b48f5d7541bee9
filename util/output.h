/* Creating a result file without losing what was there. */
#ifndef WR_UTIL_OUTPUT_H
#define WR_UTIL_OUTPUT_H

#include <stdbool.h>

#include "wirange/error.h"

/* Fails if the path cannot be written or, unless `may_replace`, is a file with something in it. A
 * program with several outputs checks them all before it opens any. */
bool wr_output_check(const char *path, bool may_replace, wr_error *error);

/* Returns a descriptor for writing, or -1. */
int wr_output_open(const char *path, bool may_replace, wr_error *error);

/* True when both paths lead to one regular file, or would once it is created. */
bool wr_is_same_file(const char *a, const char *b);

#endif
