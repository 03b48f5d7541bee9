#include "util/text_stream.h"

#include <errno.h>
#include <fcntl.h>
#include <iconv.h>
#include <stdint.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>
#include <zlib.h>

#include "util/text.h"

struct wr_text_stream {
    gzFile file;
    bool has_begun;
    bool ends_lines_with_cr;
    bool is_wide;
    iconv_t converter;
    size_t wide_bytes;
    char wide[WR_TEXT_CHUNK_BYTES / 2]; /* two bytes of it make at most three */
};

wr_text_stream *wr_text_stream_open(const char *path, wr_error *error)
{
    const int descriptor =
        strcmp(path, "-") == 0 ? dup(STDIN_FILENO) : open(path, O_RDONLY | O_CLOEXEC);
    if (descriptor < 0) {
        wr_fail_errno(error, WR_BAD_INPUT, path, "open");
        return NULL;
    }
    wr_text_stream *stream = calloc(1, sizeof *stream);
    if (stream == NULL || (stream->file = gzdopen(descriptor, "rb")) == NULL) {
        close(descriptor);
        free(stream);
        wr_fail_memory(error);
        return NULL;
    }
    gzbuffer(stream->file, WR_TEXT_CHUNK_BYTES / 2);
    return stream;
}

void wr_text_stream_close(wr_text_stream *stream)
{
    if (stream != NULL) {
        if (stream->is_wide) {
            iconv_close(stream->converter);
        }
        gzclose(stream->file);
        free(stream);
    }
}

static bool read_raw(wr_text_stream *stream, char *into, size_t room, size_t *bytes,
                     wr_error *error)
{
    const int got = gzread(stream->file, into, (unsigned)room);
    int code = Z_OK;
    gzerror(stream->file, &code);
    *bytes = got > 0 ? (size_t)got : 0;
    if (code == Z_ERRNO) {
        return wr_fail(error, WR_BAD_INPUT, "cannot read: %s", strerror(errno));
    }
    return code == Z_OK || code == Z_BUF_ERROR ||
           wr_fail(error, WR_BAD_INPUT, "the gzip data are damaged");
}

/* Half a character at the end is kept for the next chunk. */
static bool read_wide(wr_text_stream *stream, char *chunk, size_t *bytes, wr_error *error)
{
    size_t got = 0;
    if (!read_raw(stream, stream->wide + stream->wide_bytes,
                  sizeof stream->wide - stream->wide_bytes, &got, error)) {
        return false;
    }
    char *in = stream->wide;
    size_t room = WR_TEXT_CHUNK_BYTES;
    stream->wide_bytes += got;
    if (iconv(stream->converter, &in, &stream->wide_bytes, &chunk, &room) == (size_t)-1 &&
        errno != EINVAL) {
        return wr_fail(error, WR_BAD_INPUT, "expected text in UTF-8 or UTF-16");
    }
    memmove(stream->wide, in, stream->wide_bytes);
    *bytes = WR_TEXT_CHUNK_BYTES - room;
    return true;
}

static bool read_first(wr_text_stream *stream, char *chunk, size_t *bytes, wr_error *error)
{
    if (!read_raw(stream, chunk, sizeof stream->wide, bytes, error)) {
        return false;
    }
    const char *encoding = wr_text_wide_encoding(chunk, *bytes);
    if (encoding != NULL) {
        stream->converter = iconv_open("UTF-8", encoding);
        stream->is_wide = (intptr_t)stream->converter != -1;
        stream->wide_bytes = *bytes;
        memcpy(stream->wide, chunk, *bytes);
    }
    if (stream->is_wide && !read_wide(stream, chunk, bytes, error)) {
        return false;
    }
    if (*bytes >= 3 && memcmp(chunk, "\xEF\xBB\xBF", 3) == 0) {
        memmove(chunk, chunk + 3, *bytes -= 3);
    }
    stream->ends_lines_with_cr = !memchr(chunk, '\n', *bytes) && memchr(chunk, '\r', *bytes);
    stream->has_begun = true;
    return true;
}

bool wr_text_stream_read(wr_text_stream *stream, char chunk[WR_TEXT_CHUNK_BYTES], size_t *bytes,
                         wr_error *error)
{
    const bool was_read = !stream->has_begun ? read_first(stream, chunk, bytes, error)
                          : stream->is_wide
                              ? read_wide(stream, chunk, bytes, error)
                              : read_raw(stream, chunk, WR_TEXT_CHUNK_BYTES, bytes, error);
    for (size_t i = 0; was_read && stream->ends_lines_with_cr && i < *bytes; i++) {
        chunk[i] = (char)(chunk[i] == '\r' ? '\n' : chunk[i]);
    }
    return was_read;
}
