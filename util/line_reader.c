#include "util/line_reader.h"

#include <fcntl.h>
#include <inttypes.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>
#include <zlib.h>

#include "util/error.h"

enum { CHUNK_BYTES = 1 << 17 };

struct wr_line_reader {
    const char *path;
    gzFile file;
    uint64_t lines;
    bool is_drained;
    size_t start;
    size_t end;
    char buffer[WR_MAX_LINE_BYTES + CHUNK_BYTES + 1];
};

wr_line_reader *wr_line_reader_open(const char *path, wr_error *error)
{
    const int descriptor =
        strcmp(path, "-") == 0 ? dup(STDIN_FILENO) : open(path, O_RDONLY | O_CLOEXEC);
    if (descriptor < 0) {
        wr_fail_errno(error, WR_BAD_INPUT, path, "open");
        return NULL;
    }
    wr_line_reader *reader = calloc(1, sizeof *reader);
    if (reader == NULL || (reader->file = gzdopen(descriptor, "rb")) == NULL) {
        close(descriptor);
        free(reader);
        wr_fail_memory(error);
        return NULL;
    }
    reader->path = path;
    gzbuffer(reader->file, CHUNK_BYTES / 2);
    return reader;
}

void wr_line_reader_close(wr_line_reader *reader)
{
    if (reader != NULL) {
        gzclose(reader->file);
        free(reader);
    }
}

static bool refill(wr_line_reader *reader, wr_error *error)
{
    reader->end -= reader->start;
    memmove(reader->buffer, reader->buffer + reader->start, reader->end);
    reader->start = 0;
    if (reader->end > WR_MAX_LINE_BYTES) {
        return wr_fail(error, WR_BAD_INPUT, "%s:%" PRIu64 ": expected a line of at most %d MiB",
                       reader->path, reader->lines + 1, WR_MAX_LINE_BYTES >> 20);
    }
    const int got = gzread(reader->file, reader->buffer + reader->end, CHUNK_BYTES);
    int code = Z_OK;
    gzerror(reader->file, &code);
    if (code == Z_ERRNO) {
        return wr_fail_errno(error, WR_BAD_INPUT, reader->path, "read");
    }
    if (code != Z_OK && code != Z_BUF_ERROR) {
        return wr_fail(error, WR_BAD_INPUT, "%s: the gzip data are damaged after line %" PRIu64,
                       reader->path, reader->lines);
    }
    reader->end += got > 0 ? (size_t)got : 0;
    reader->is_drained = got <= 0;
    return true;
}

bool wr_line_reader_next(wr_line_reader *reader, wr_text_line *line, wr_error *error)
{
    char *newline = NULL;
    while ((newline = memchr(reader->buffer + reader->start, '\n', reader->end - reader->start)) ==
               NULL &&
           !reader->is_drained) {
        if (!refill(reader, error)) {
            return false;
        }
    }
    char *text = reader->buffer + reader->start;
    const size_t length = newline != NULL ? (size_t)(newline - text) : reader->end - reader->start;
    text[length] = '\0';
    reader->start += length + (newline != NULL);
    *line = (wr_text_line){newline != NULL || length > 0 ? text : NULL, length, ++reader->lines,
                           newline != NULL};
    return true;
}
