/* A text file of any size as UTF-8, in constant memory. It may be gzipped, have a byte-order mark,
 * be in UTF-16 as PowerShell leaves it, or end its lines with CR alone. */
#ifndef WR_UTIL_TEXT_STREAM_H
#define WR_UTIL_TEXT_STREAM_H

#include <stdbool.h>
#include <stddef.h>

#include "wirange/error.h"

enum { WR_TEXT_CHUNK_BYTES = 1 << 17 };

typedef struct wr_text_stream wr_text_stream;

/* "-" is standard input. */
wr_text_stream *wr_text_stream_open(const char *path, wr_error *error);
void wr_text_stream_close(wr_text_stream *stream);

/* Gives 0 bytes only at the end; a gzip stream that was cut short just ends. The message of a
 * failure does not name the file. */
bool wr_text_stream_read(wr_text_stream *stream, char chunk[WR_TEXT_CHUNK_BYTES], size_t *bytes,
                         wr_error *error);

#endif
