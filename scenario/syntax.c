#include "scenario/syntax.h"

#include <ctype.h>
#include <stdlib.h>
#include <string.h>

#include "util/units.h"

enum { DEEPEST = 8 };

static const char SPACES[] = " \t\f\v";
static const char WORD_ENDS[] = " \t\f\v\n={};#\"'";

typedef struct {
    const char *at;
    uint32_t line;
    uint32_t depth;
    uint32_t open_lines[DEEPEST];
    bool wants_value;
    wr_plain_syntax *plain;
    wr_error *error;
} scanner;

static void emit(scanner *scan, char character)
{
    WR_PUSH(scan->plain->text, character);
}

static void emit_quoted(scanner *scan, char character)
{
    if (character == '\'' || character == '\\') {
        emit(scan, '\\');
    }
    emit(scan, character);
}

static bool expected(scanner *scan, const char *what)
{
    return wr_fail(scan->error, WR_BAD_INPUT, "expected %s", what);
}

static bool skip_block_comment(scanner *scan)
{
    const char *end = strstr(scan->at + 2, "*/");
    if (end == NULL) {
        return expected(scan, "'*/' to close the comment that opens here");
    }
    for (; scan->at < end + 2; scan->at++) {
        if (*scan->at == '\n') {
            emit(scan, '\n');
            scan->line++;
        }
    }
    return true;
}

/* A backslash escapes only a quote or a backslash, so that Windows paths can be pasted in. */
static bool copy_string(scanner *scan)
{
    const char quote = *scan->at++;
    emit(scan, '\'');
    for (; *scan->at != quote; scan->at++) {
        if (*scan->at == '\0' || *scan->at == '\n') {
            return expected(scan, "a closing quote on this line");
        }
        scan->at += scan->at[0] == '\\' && (scan->at[1] == quote || scan->at[1] == '\\');
        emit_quoted(scan, *scan->at);
    }
    scan->at++;
    emit(scan, '\'');
    return true;
}

static bool starts_comment(const char *text)
{
    return text[0] == '/' && (text[1] == '/' || text[1] == '*');
}

static size_t word_length(const char *text)
{
    size_t length = 0;
    while (strchr(WORD_ENDS, text[length]) == NULL && !starts_comment(text + length)) {
        length++;
    }
    return length;
}

static void copy_characters(scanner *scan, size_t count)
{
    for (size_t i = 0; i < count; i++) {
        emit_quoted(scan, *scan->at++);
    }
}

static bool starts_unit(const char *text)
{
    char word[8] = "";
    const size_t length = word_length(text);
    memcpy(word, text, length < sizeof word ? length : 0);
    return wr_is_unit(word);
}

static void copy_word(scanner *scan)
{
    emit(scan, '\'');
    copy_characters(scan, word_length(scan->at));
    const char *next = scan->at + strspn(scan->at, SPACES);
    if (scan->wants_value && isdigit((unsigned char)scan->at[-1]) && starts_unit(next)) {
        scan->at = next;
        copy_characters(scan, word_length(next));
    }
    emit(scan, '\'');
}

static bool copy_punctuation(scanner *scan)
{
    const char mark = *scan->at;
    if (scan->wants_value) {
        return expected(scan, "a value after '='");
    }
    if (mark == '{') {
        if (scan->depth == DEEPEST) {
            return expected(scan, "a '}': sections do not nest this deep");
        }
        scan->open_lines[scan->depth++] = scan->line;
    } else if (mark == '}') {
        if (scan->depth == 0) {
            return expected(scan, "a key or a section, not a '}' that closes nothing");
        }
        WR_PUSH(scan->plain->section_lines, scan->open_lines[--scan->depth]);
    }
    scan->wants_value = mark == '=';
    scan->line += mark == '\n';
    scan->at++;
    if (mark != ';') {
        emit(scan, mark);
    }
    return true;
}

static bool copy_token(scanner *scan)
{
    const char *at = scan->at;
    if (at[0] == '#' || (at[0] == '/' && at[1] == '/')) {
        scan->at += strcspn(at, "\n");
        return true;
    }
    if (at[0] == '/' && at[1] == '*') {
        return skip_block_comment(scan);
    }
    if (strchr("={};\n", at[0]) != NULL) {
        return copy_punctuation(scan);
    }
    if (at[0] != '"' && at[0] != '\'') {
        copy_word(scan);
    } else if (!copy_string(scan)) {
        return false;
    }
    emit(scan, ' ');
    scan->wants_value = false;
    return true;
}

static bool copy_all(scanner *scan)
{
    while (*(scan->at += strspn(scan->at, SPACES)) != '\0') {
        if (!copy_token(scan)) {
            return false;
        }
    }
    if (scan->wants_value) {
        return expected(scan, "a value after '='");
    }
    if (scan->depth > 0) {
        scan->line = scan->open_lines[scan->depth - 1];
        return expected(scan, "a '}' to close the section that opens here");
    }
    return true;
}

bool wr_syntax_simplify(wr_plain_syntax *plain, const char *text, const char *name, wr_error *error)
{
    scanner scan = {.at = text, .line = 1, .plain = plain, .error = error};
    if (!copy_all(&scan)) {
        return wr_fail_within(error, "%s:%u", name, scan.line);
    }
    emit(&scan, '\0');
    return !(plain->text.failed || plain->section_lines.failed) || wr_fail_memory(error);
}

void wr_plain_syntax_free(wr_plain_syntax *plain)
{
    free(plain->text.items);
    free(plain->section_lines.items);
}
