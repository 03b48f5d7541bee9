/* Creating a result file without losing what was there. */
#ifndef WR_UTIL_OUTPUT_H
#define WR_UTIL_OUTPUT_H

#include <stdbool.h>

#include "wirange/error.h"

/* Fails if the path is a file with something in it, unless `may_replace`. A program with several
 * outputs checks them all before it opens any. */
bool wr_output_check(const char *path, bool may_replace, wr_error *error);

/* Returns a descriptor for writing, or -1. */
int wr_output_open(const char *path, bool may_replace, wr_error *error);

/* True when both paths lead to one existing regular file. */
bool wr_is_same_file(const char *a, const char *b);

#endif
