/* A result that takes the place of its file all at once, so that nobody sees half of it and a
 * failure leaves what was there. Devices and pipes are written directly. */
#ifndef WR_UTIL_STAGED_FILE_H
#define WR_UTIL_STAGED_FILE_H

#include <limits.h>
#include <stdbool.h>
#include <stdio.h>

#include "wirange/error.h"

/* A zeroed one is closed. */
typedef struct {
    FILE *out;
    char path[PATH_MAX];
    char staging[PATH_MAX + 32]; /* empty once there is no such file */
} wr_staged_file;

/* Whether the path may be replaced is for the caller to check. */
bool wr_staged_open(wr_staged_file *file, const char *path, wr_error *error);

/* Puts what has been written in place. The file stays open, and each later call adds to it. */
bool wr_staged_publish(wr_staged_file *file, wr_error *error);

/* Discards a file that was never published. */
void wr_staged_close(wr_staged_file *file);

#endif
