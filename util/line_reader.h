/* The lines of a text stream, in constant memory. */
#ifndef WR_UTIL_LINE_READER_H
#define WR_UTIL_LINE_READER_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#include "wirange/error.h"

enum { WR_MAX_LINE_BYTES = 4 << 20 };

typedef struct wr_line_reader wr_line_reader;

typedef struct {
    const char *text; /* ends in NUL where its newline was; NULL after the last line */
    size_t length;
    uint64_t number;
    bool is_whole; /* it had a newline */
} wr_text_line;

/* "-" is standard input. `path` must outlive the reader. */
wr_line_reader *wr_line_reader_open(const char *path, wr_error *error);
void wr_line_reader_close(wr_line_reader *reader);

/* The line is valid until the next call. A gzip stream that was cut short just ends. */
bool wr_line_reader_next(wr_line_reader *reader, wr_text_line *line, wr_error *error);

#endif
