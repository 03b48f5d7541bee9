/* Rewrites a scenario into the part of libconfuse's syntax that it handles well.
 *
 * libconfuse miscounts lines after comments, takes an unclosed section or comment, expands
 * ${VARIABLES}, and trips over `1e+3`, `100 s` and a trailing semicolon. So comments and semicolons
 * go, and every word is put in single quotes, on the line where it stood. */
#ifndef WR_SCENARIO_SYNTAX_H
#define WR_SCENARIO_SYNTAX_H

#include <stdint.h>

#include "util/array.h"
#include "util/error.h"

typedef struct {
    WR_ARRAY(char) text;
    WR_ARRAY(uint32_t) section_lines; /* where each section opens, in the order that they close */
} wr_plain_syntax;

/* `name` is for messages. Free `plain` even after a failure. */
bool wr_syntax_simplify(wr_plain_syntax *plain, const char *text, const char *name,
                        wr_error *error);
void wr_plain_syntax_free(wr_plain_syntax *plain);

#endif
