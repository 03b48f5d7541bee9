/* Text into HTML or SVG. */
#ifndef WR_UTIL_MARKUP_H
#define WR_UTIL_MARKUP_H

#include <stdio.h>

/* Safe in an element and in a quoted attribute. What XML cannot hold becomes U+FFFD. */
void wr_markup_text(FILE *out, const char *text);

/* <TAG>text</TAG> and a newline. */
void wr_markup_element(FILE *out, const char *tag, const char *text);

void wr_markup_base64(FILE *out, const char *text);

#endif
