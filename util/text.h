/* Text files as people save them, and text as people mistype it. */
#ifndef WR_UTIL_TEXT_H
#define WR_UTIL_TEXT_H

#include <stddef.h>

#include "util/error.h"

/* Reads a whole file and returns it as UTF-8 with "\n" line ends, for the caller to free. It takes
 * UTF-8 and UTF-16, with or without a byte-order mark, Windows-1252, and any line ends. */
char *wr_text_read(const char *path, size_t max_bytes, wr_error *error);

/* The name of the UTF-16 in which a file starts, with or without a mark; NULL for 8-bit text. */
const char *wr_text_wide_encoding(const char *file, size_t size);

bool wr_text_ends_in(const char *text, const char *suffix);

/* Cuts the white space off both ends, in place. */
char *wr_text_trim(char *text);

/* How many characters must be added, dropped, changed or swapped to turn one into the other,
 * ignoring case. Only the first 63 of each count. */
size_t wr_text_distance(const char *a, const char *b);

/* Appends to the string in a buffer of `size` bytes, as far as it fits. */
void wr_text_append(char *buffer, size_t size, const char *format, ...) WR_PRINTF(3);

#endif
