#include "util/markup.h"

#include <stdbool.h>
#include <stdint.h>
#include <string.h>

/* The bytes of the UTF-8 character at `at`, or 0 if there is none that XML allows. */
static size_t character_bytes(const unsigned char *at)
{
    static const uint32_t LEAST[] = {0, 0, 0x80, 0x800, 0x10000};
    if (*at < 0x80) {
        return *at >= ' ' || *at == '\n' || *at == '\t';
    }
    const size_t bytes = *at >= 0xF8 ? 0 : *at >= 0xF0 ? 4 : *at >= 0xE0 ? 3 : *at >= 0xC0 ? 2 : 0;
    uint32_t code = *at & (0x7FU >> bytes);
    for (size_t i = 1; i < bytes; i++) {
        if ((at[i] & 0xC0) != 0x80) {
            return 0;
        }
        code = code << 6 | (at[i] & 0x3FU);
    }
    const bool is_surrogate = code >= 0xD800 && code < 0xE000;
    return code < LEAST[bytes] || is_surrogate || (code | 1) == 0xFFFF || code > 0x10FFFF ? 0
                                                                                          : bytes;
}

void wr_markup_text(FILE *out, const char *text)
{
    static const char SPECIAL[] = "&<>\"'";
    static const char *const ENTITIES[] = {"&amp;", "&lt;", "&gt;", "&quot;", "&#39;"};
    while (*text != '\0') {
        const char *special = strchr(SPECIAL, *text);
        const size_t bytes = character_bytes((const unsigned char *)text);
        if (special != NULL || bytes == 0) {
            fputs(special != NULL ? ENTITIES[special - SPECIAL] : "\xEF\xBF\xBD", out);
        } else {
            fwrite(text, 1, bytes, out);
        }
        text += bytes > 0 ? bytes : 1;
    }
}

void wr_markup_element(FILE *out, const char *tag, const char *text)
{
    fprintf(out, "<%s>", tag);
    wr_markup_text(out, text);
    fprintf(out, "</%s>\n", tag);
}

void wr_markup_base64(FILE *out, const char *text)
{
    static const char DIGITS[] = "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/";
    const size_t length = strlen(text);
    for (size_t at = 0; at < length; at += 3) {
        uint32_t bits = 0;
        for (size_t i = 0; i < 3; i++) {
            bits = bits << 8 | (at + i < length ? (unsigned char)text[at + i] : 0U);
        }
        for (size_t i = 0; i < 4; i++) {
            fputc(at + i <= length ? DIGITS[bits >> (18 - 6 * i) & 63] : '=', out);
        }
    }
}
