#include "recording/byte_source.h"

#include <archive.h>
#include <fcntl.h>
#include <stdio.h>
#include <sys/stat.h>
#include <unistd.h>

#include "util/error.h"

bool wr_byte_source_open(wr_byte_source *source, const char *path, wr_error *error)
{
    *source = (wr_byte_source){.descriptor = open(path, O_RDONLY | O_CLOEXEC)};
    source->has_descriptor = source->descriptor >= 0;
    snprintf(source->name, sizeof source->name, "%s", path);
    struct stat status;
    if (!source->has_descriptor || fstat(source->descriptor, &status) != 0) {
        return wr_fail_errno(error, WR_BAD_INPUT, path, "open");
    }
    source->length = S_ISREG(status.st_mode) ? (uint64_t)status.st_size : WR_UNKNOWN_LENGTH;
    return !S_ISDIR(status.st_mode) ||
           wr_fail(error, WR_BAD_INPUT, "%s: is a directory; expected a recording", path);
}

void wr_byte_source_close(wr_byte_source *source)
{
    if (source->has_descriptor) {
        close(source->descriptor);
    }
    archive_read_free(source->archive);
    source->has_descriptor = false;
    source->archive = NULL;
}

bool wr_fail_archive(wr_error *error, const char *name, struct archive *archive)
{
    const char *cause = archive_error_string(archive);
    return wr_fail(error, WR_BAD_INPUT, "%s: the archive is damaged or cut short: %s", name,
                   cause != NULL ? cause : "it cannot be decoded");
}

bool wr_byte_source_read(wr_byte_source *source, void *bytes, size_t wanted, size_t *count,
                         wr_error *error)
{
    for (*count = 0; *count < wanted;) {
        char *rest = (char *)bytes + *count;
        const ssize_t part = source->archive != NULL
                                 ? archive_read_data(source->archive, rest, wanted - *count)
                                 : read(source->descriptor, rest, wanted - *count);
        if (part < 0) {
            return source->archive != NULL
                       ? wr_fail_archive(error, source->name, source->archive)
                       : wr_fail_errno(error, WR_IO_FAILED, source->name, "read");
        }
        if (part == 0) {
            break;
        }
        *count += (size_t)part;
        source->position += (size_t)part;
    }
    return true;
}

bool wr_byte_source_skip(wr_byte_source *source, uint64_t wanted, uint64_t *count, wr_error *error)
{
    char unwanted[1 << 14];
    *count = 0;
    for (size_t part = 1; part > 0 && *count < wanted; *count += part) {
        const uint64_t rest = wanted - *count;
        if (!wr_byte_source_read(source, unwanted, rest < sizeof unwanted ? rest : sizeof unwanted,
                                 &part, error)) {
            return false;
        }
    }
    return true;
}

bool wr_byte_source_read_at(const wr_byte_source *source, uint64_t position, void *bytes,
                            size_t count)
{
    return pread(source->descriptor, bytes, count, (off_t)position) == (ssize_t)count;
}
