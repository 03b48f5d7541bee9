/* Streams a recording out of a SigMF archive: a tar file, plain or compressed, or a zip file.
 * Nothing is extracted, so the names of its members never become paths. */
#ifndef WR_RECORDING_SIGMF_ARCHIVE_H
#define WR_RECORDING_SIGMF_ARCHIVE_H

#include "recording/sigmf_meta.h"

/* Whether a regular file is an archive with at least one member. */
bool wr_is_archive(const char *path);

/* `wanted` is the base name of one of its recordings, with as many of its folders as tell it from
 * the others. If it is NULL, there must be only one. Free `meta` and close `data` in any case. */
bool wr_sigmf_archive_open(const char *path, const char *wanted, wr_sigmf_meta *meta,
                           wr_byte_source *data, wr_error *error);

#endif
