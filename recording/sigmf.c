#include "recording/sigmf.h"

#include <stdio.h>
#include <string.h>

#include "util/error.h"
#include "util/text.h"

bool wr_sigmf_paths_of(const char *name, wr_sigmf_paths *paths, wr_error *error)
{
    const size_t suffix_length = strlen(WR_SIGMF_DATA_SUFFIX);
    size_t length = strlen(name);
    if (wr_text_ends_in(name, WR_SIGMF_DATA_SUFFIX) ||
        wr_text_ends_in(name, WR_SIGMF_META_SUFFIX)) {
        length -= suffix_length;
    }
    if (length == 0 || length + suffix_length >= PATH_MAX) {
        return wr_fail(error, WR_BAD_INPUT, "the recording's name is %s",
                       length == 0 ? "empty" : "too long");
    }
    snprintf(paths->data, sizeof paths->data, "%.*s" WR_SIGMF_DATA_SUFFIX, (int)length, name);
    snprintf(paths->meta, sizeof paths->meta, "%.*s" WR_SIGMF_META_SUFFIX, (int)length, name);
    return true;
}

const char *wr_file_name_of(const char *path)
{
    const char *slash = strrchr(path, '/');
    return slash != NULL ? slash + 1 : path;
}
