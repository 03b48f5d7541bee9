#include "util/line_reader.h"

#include <inttypes.h>
#include <stdlib.h>
#include <string.h>

#include "util/error.h"
#include "util/text_stream.h"

struct wr_line_reader {
    const char *path;
    wr_text_stream *stream;
    uint64_t lines;
    bool is_drained;
    size_t start;
    size_t end;
    char buffer[WR_MAX_LINE_BYTES + WR_TEXT_CHUNK_BYTES + 1];
};

wr_line_reader *wr_line_reader_open(const char *path, wr_error *error)
{
    wr_line_reader *reader = calloc(1, sizeof *reader);
    if (reader == NULL) {
        wr_fail_memory(error);
        return NULL;
    }
    reader->path = path;
    if ((reader->stream = wr_text_stream_open(path, error)) == NULL) {
        free(reader);
        return NULL;
    }
    return reader;
}

void wr_line_reader_close(wr_line_reader *reader)
{
    if (reader != NULL) {
        wr_text_stream_close(reader->stream);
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
    size_t got = 0;
    if (!wr_text_stream_read(reader->stream, reader->buffer + reader->end, &got, error)) {
        return reader->lines == 0
                   ? wr_fail_within(error, "%s", reader->path)
                   : wr_fail_within(error, "%s: after line %" PRIu64, reader->path, reader->lines);
    }
    reader->end += got;
    reader->is_drained = got == 0;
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
