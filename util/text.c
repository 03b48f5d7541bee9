#include "util/text.h"

#include <ctype.h>
#include <iconv.h>
#include <stdarg.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "util/array.h"

typedef WR_ARRAY(char) bytes;

static bool read_bytes(const char *path, size_t max_bytes, bytes *raw, wr_error *error)
{
    enum { CHUNK_BYTES = 1 << 16 };
    FILE *file = fopen(path, "rb");
    if (file == NULL) {
        return wr_fail_errno(error, WR_BAD_INPUT, path, "open");
    }
    while (!feof(file) && !ferror(file) && raw->count <= max_bytes &&
           WR_RESERVE(*raw, raw->count + CHUNK_BYTES)) {
        raw->count += fread(raw->items + raw->count, 1, CHUNK_BYTES, file);
    }
    const bool was_read = !ferror(file) || wr_fail_errno(error, WR_BAD_INPUT, path, "read");
    fclose(file);
    if (raw->count > max_bytes) {
        return wr_fail(error, WR_BAD_INPUT, "%s: larger than the limit of %zu MiB", path,
                       max_bytes >> 20);
    }
    return was_read && (!raw->failed || wr_fail_memory(error));
}

/* Without a mark, UTF-16 shows by the zero half of its first character. */
const char *wr_text_wide_encoding(const char *file, size_t size)
{
    const unsigned char *start = (const unsigned char *)file;
    if (size < 2) {
        return NULL;
    }
    if ((start[0] == 0xFF && start[1] == 0xFE) || (start[0] != 0 && start[1] == 0)) {
        return "UTF-16LE";
    }
    return (start[0] == 0xFE && start[1] == 0xFF) || (start[0] == 0 && start[1] != 0) ? "UTF-16BE"
                                                                                      : NULL;
}

/* `text` holds three bytes for each raw one, and one more. False also for text with a NUL in it. */
static bool decode(const bytes *raw, const char *encoding, char *text)
{
    iconv_t converter = iconv_open("UTF-8", encoding);
    if ((intptr_t)converter == -1) {
        return false;
    }
    char *in = raw->items;
    char *out = text;
    size_t in_bytes = raw->count;
    size_t out_bytes = 3 * raw->count;
    const bool converted = iconv(converter, &in, &in_bytes, &out, &out_bytes) != (size_t)-1;
    iconv_close(converter);
    *out = '\0';
    return converted && text + strlen(text) == out;
}

/* Drops byte-order marks, and turns line ends into "\n" and no-break spaces into spaces. */
static void tidy(char *text)
{
    char *out = text;
    for (const char *in = text; *in != '\0'; in++) {
        if (in[0] == '\xEF' && in[1] == '\xBB' && in[2] == '\xBF') {
            in += 2;
        } else if (in[0] == '\xC2' && in[1] == '\xA0') {
            *out++ = ' ';
            in++;
        } else if (in[0] == '\r') {
            in += in[1] == '\n';
            *out++ = '\n';
        } else {
            *out++ = *in;
        }
    }
    *out = '\0';
}

static char *decoded(const char *path, const bytes *raw, wr_error *error)
{
    char *text = malloc(3 * raw->count + 1);
    if (text == NULL) {
        wr_fail_memory(error);
        return NULL;
    }
    const char *wide = wr_text_wide_encoding(raw->items, raw->count);
    if (wide != NULL ? decode(raw, wide, text)
                     : decode(raw, "UTF-8", text) || decode(raw, "CP1252", text)) {
        tidy(text);
        return text;
    }
    free(text);
    wr_fail(error, WR_BAD_INPUT, "%s: expected text in UTF-8, UTF-16 or Windows-1252", path);
    return NULL;
}

char *wr_text_read(const char *path, size_t max_bytes, wr_error *error)
{
    bytes raw = {0};
    char *text = read_bytes(path, max_bytes, &raw, error) ? decoded(path, &raw, error) : NULL;
    free(raw.items);
    return text;
}

bool wr_text_ends_in(const char *text, const char *suffix)
{
    const size_t length = strlen(text);
    return length >= strlen(suffix) && strcmp(text + length - strlen(suffix), suffix) == 0;
}

char *wr_text_trim(char *text)
{
    while (isspace((unsigned char)*text)) {
        text++;
    }
    size_t length = strlen(text);
    while (length > 0 && isspace((unsigned char)text[length - 1])) {
        text[--length] = '\0';
    }
    return text;
}

static size_t smaller(size_t a, size_t b)
{
    return a < b ? a : b;
}

static bool same_letter(char a, char b)
{
    return tolower((unsigned char)a) == tolower((unsigned char)b);
}

size_t wr_text_distance(const char *a, const char *b)
{
    enum { LONGEST = 63 };
    const size_t rows = strnlen(a, LONGEST);
    const size_t columns = strnlen(b, LONGEST);
    uint8_t cost[LONGEST + 1][LONGEST + 1] = {{0}};
    for (size_t i = 0; i <= rows; i++) {
        for (size_t j = 0; j <= columns; j++) {
            size_t best = i + j;
            if (i > 0 && j > 0) {
                best = smaller(1 + smaller(cost[i - 1][j], cost[i][j - 1]),
                               cost[i - 1][j - 1] + (size_t)!same_letter(a[i - 1], b[j - 1]));
            }
            if (i > 1 && j > 1 && same_letter(a[i - 1], b[j - 2]) &&
                same_letter(a[i - 2], b[j - 1])) {
                best = smaller(best, cost[i - 2][j - 2] + 1U);
            }
            cost[i][j] = (uint8_t)best;
        }
    }
    return cost[rows][columns];
}

void wr_text_append(char *buffer, size_t size, const char *format, ...)
{
    const size_t used = strlen(buffer);
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(buffer + used, size - used, format, arguments);
    va_end(arguments);
}
