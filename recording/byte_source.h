/* The bytes of a file, a pipe or a member of an archive, read once and in order. */
#ifndef WR_RECORDING_BYTE_SOURCE_H
#define WR_RECORDING_BYTE_SOURCE_H

#include <limits.h>
#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#include "wirange/error.h"

#define WR_UNKNOWN_LENGTH UINT64_MAX

struct archive;

/* Zeroed, it may be closed. */
typedef struct {
    char name[PATH_MAX]; /* for messages */
    uint64_t length;     /* or WR_UNKNOWN_LENGTH */
    uint64_t position;
    bool has_descriptor;
    int descriptor;
    struct archive *archive; /* if set, it is owned, and stands at the member's data */
} wr_byte_source;

bool wr_byte_source_open(wr_byte_source *source, const char *path, wr_error *error);
void wr_byte_source_close(wr_byte_source *source);

/* Both give fewer than `wanted` bytes only at the end. */
bool wr_byte_source_read(wr_byte_source *source, void *bytes, size_t wanted, size_t *count,
                         wr_error *error);
bool wr_byte_source_skip(wr_byte_source *source, uint64_t wanted, uint64_t *count, wr_error *error);

/* Reads from anywhere in a regular file, and leaves its position. False if there are not that many.
 */
bool wr_byte_source_read_at(const wr_byte_source *source, uint64_t position, void *bytes,
                            size_t count);

/* Blames the archive of that name for libarchive's last error. Returns false. */
bool wr_fail_archive(wr_error *error, const char *name, struct archive *archive);

#endif
