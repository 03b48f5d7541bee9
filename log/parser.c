#include "log/parser.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>
#include <yajl/yajl_parse.h>

#include "log/schema.h"
#include "util/error.h"

enum { SLOTS = 512, WORD_BYTES = 32 };

typedef enum { OTHER, NUMBER, WORD, TRUTH } value_kind;

/* A member's name, and its value on the line where it was last seen. Every integer of the format
 * is below 2^53, so a double holds it. */
typedef struct {
    const char *name;
    size_t name_length;
    uint64_t line;
    value_kind kind;
    double number;
    char word[WORD_BYTES];
} slot;

struct wr_event_parser {
    yajl_handle yajl;
    uint64_t line;
    uint32_t depth;
    uint32_t objects; /* that ended on this line */
    slot *current;
    slot ignored;
    slot *event;
    slot *trial;
    slot *frame;
    slot *fields[WR_EVENT_KIND_COUNT][WR_LOG_MAX_FIELDS];
    slot slots[SLOTS];
};

/* The slot with this name, or the empty one where it would go. */
static slot *probe(wr_event_parser *parser, const char *name, size_t length)
{
    size_t at = length == 0 ? 0
                            : 31 * length + 7 * (size_t)(unsigned char)name[0] +
                                  (unsigned char)name[length - 1];
    for (;; at++) {
        slot *found = &parser->slots[at % SLOTS];
        if (found->name == NULL ||
            (found->name_length == length && memcmp(found->name, name, length) == 0)) {
            return found;
        }
    }
}

static slot *declare(wr_event_parser *parser, const char *name)
{
    slot *found = probe(parser, name, strlen(name));
    *found = (slot){.name = name, .name_length = strlen(name)};
    return found;
}

static slot *take_value(wr_event_parser *parser, value_kind kind)
{
    slot *taken = parser->depth == 1 ? parser->current : &parser->ignored;
    taken->line = parser->line;
    taken->kind = kind;
    return taken;
}

static int on_key(void *context, const unsigned char *name, size_t length)
{
    wr_event_parser *parser = context;
    if (parser->depth == 1) {
        parser->current = probe(parser, (const char *)name, length);
    }
    return true;
}

static double number_in(const char *text, size_t length)
{
    int64_t whole = 0;
    size_t digits = 0;
    for (; digits < length && digits < 16 && text[digits] >= '0' && text[digits] <= '9'; digits++) {
        whole = 10 * whole + (text[digits] - '0');
    }
    if (digits == length) {
        return (double)whole;
    }
    char copy[64] = "";
    memcpy(copy, text, length < sizeof copy ? length : 0);
    return length < sizeof copy ? strtod(copy, NULL) : (double)NAN;
}

static int on_number(void *context, const char *text, size_t length)
{
    take_value(context, NUMBER)->number = number_in(text, length);
    return true;
}

static int on_boolean(void *context, int value)
{
    take_value(context, TRUTH)->number = value;
    return true;
}

static int on_string(void *context, const unsigned char *text, size_t length)
{
    slot *taken = take_value(context, WORD);
    const size_t kept = length < WORD_BYTES ? length : WORD_BYTES - 1;
    memcpy(taken->word, text, kept);
    taken->word[kept] = '\0';
    return true;
}

static int on_open(void *context)
{
    wr_event_parser *parser = context;
    take_value(parser, OTHER);
    parser->current = &parser->ignored;
    parser->depth++;
    return true;
}

static int on_close(void *context)
{
    wr_event_parser *parser = context;
    parser->objects += --parser->depth == 0;
    return true;
}

wr_event_parser *wr_event_parser_create(wr_error *error)
{
    static const yajl_callbacks CALLBACKS = {
        .yajl_boolean = on_boolean,
        .yajl_number = on_number,
        .yajl_string = on_string,
        .yajl_map_key = on_key,
        .yajl_start_map = on_open,
        .yajl_end_map = on_close,
        .yajl_start_array = on_open,
        .yajl_end_array = on_close,
    };
    wr_event_parser *parser = calloc(1, sizeof *parser);
    if (parser == NULL || (parser->yajl = yajl_alloc(&CALLBACKS, NULL, parser)) == NULL) {
        free(parser);
        wr_fail_memory(error);
        return NULL;
    }
    yajl_config(parser->yajl, yajl_allow_multiple_values, 1);
    yajl_config(parser->yajl, yajl_dont_validate_strings, 1);
    parser->current = &parser->ignored;
    parser->event = declare(parser, "event");
    parser->trial = declare(parser, "trial");
    parser->frame = declare(parser, "frame");
    for (wr_event_kind kind = 0; (int)kind < WR_EVENT_KIND_COUNT; kind++) {
        const wr_field *fields = wr_event_schema_of(kind)->fields;
        for (size_t i = 0; fields[i].name != NULL; i++) {
            parser->fields[kind][i] = declare(parser, fields[i].name);
        }
    }
    return parser;
}

void wr_event_parser_destroy(wr_event_parser *parser)
{
    if (parser != NULL) {
        yajl_free(parser->yajl);
        free(parser);
    }
}

static bool is_whole_within(const slot *value, double least, double most)
{
    return value->kind == NUMBER && value->number >= least && value->number <= most &&
           value->number == (double)(int64_t)value->number;
}

static bool store_name(const slot *value, const char *const *names, uint32_t *index)
{
    for (*index = 0; value->kind == WORD && names[*index] != NULL; ++*index) {
        if (names[*index][0] == value->word[0] && strcmp(names[*index], value->word) == 0) {
            return true;
        }
    }
    return false;
}

static bool store(const slot *value, const wr_field *field, unsigned char *at)
{
    switch (field->type) {
    case WR_FIELD_U32:
        return is_whole_within(value, 0, field->limit - 1) &&
               (*(uint32_t *)at = (uint32_t)value->number, true);
    case WR_FIELD_INDEX:
        return is_whole_within(value, 0, UINT32_MAX - 1) &&
               (*(uint32_t *)at = (uint32_t)value->number + 1, true);
    case WR_FIELD_I32:
        return is_whole_within(value, INT32_MIN, INT32_MAX) &&
               (*(int32_t *)at = (int32_t)value->number, true);
    case WR_FIELD_I64:
        return is_whole_within(value, 0, 0x1p53) && (*(int64_t *)at = (int64_t)value->number, true);
    case WR_FIELD_BOOL:
        *(bool *)at = value->number != 0;
        return value->kind == TRUTH;
    case WR_FIELD_NAME:
        return store_name(value, field->names, (uint32_t *)at);
    case WR_FIELD_FLOAT:
        return value->kind == NUMBER && fabs(value->number) < 1e30 &&
               (*(float *)at = (float)value->number, true);
    case WR_FIELD_DOUBLE:
        break;
    }
    *(double *)at = value->number;
    return value->kind == NUMBER;
}

static bool take(const wr_event_parser *parser, const slot *value, const wr_field *field,
                 unsigned char *base, wr_error *error)
{
    if (value->line != parser->line) {
        return field->is_optional ||
               wr_fail(error, WR_BAD_INPUT, "expected a member \"%s\"", value->name);
    }
    return store(value, field, base + field->offset) ||
           wr_fail(error, WR_BAD_INPUT, "\"%s\" has a value of the wrong kind, or out of its range",
                   value->name);
}

static bool take_kind(const wr_event_parser *parser, wr_event_kind *kind, wr_error *error)
{
    if (parser->event->line != parser->line || parser->event->kind != WORD) {
        return wr_fail(error, WR_BAD_INPUT, "expected a member \"event\"");
    }
    for (*kind = 0; (int)*kind < WR_EVENT_KIND_COUNT; ++*kind) {
        if (strcmp(wr_event_schema_of(*kind)->name, parser->event->word) == 0) {
            return true;
        }
    }
    return wr_fail(error, WR_BAD_INPUT, "there is no event \"%s\"", parser->event->word);
}

bool wr_event_parse(wr_event_parser *parser, const char *line, size_t length, uint32_t *trial,
                    wr_event *event, wr_error *error)
{
    static const wr_field TRIAL = {.type = WR_FIELD_U32};
    static const wr_field FRAME = {.type = WR_FIELD_I64, .offset = offsetof(wr_event, frame)};
    parser->line++;
    parser->objects = 0;
    if (yajl_parse(parser->yajl, (const unsigned char *)line, length) != yajl_status_ok ||
        parser->objects != 1 || parser->depth != 0) {
        return wr_fail(error, WR_BAD_INPUT, "expected one whole JSON object");
    }
    memset(event, 0, sizeof *event);
    if (!take_kind(parser, &event->kind, error) ||
        !take(parser, parser->trial, &TRIAL, (unsigned char *)trial, error) ||
        !take(parser, parser->frame, &FRAME, (unsigned char *)event, error)) {
        return false;
    }
    const wr_field *fields = wr_event_schema_of(event->kind)->fields;
    for (size_t i = 0; fields[i].name != NULL; i++) {
        if (!take(parser, parser->fields[event->kind][i], &fields[i], (unsigned char *)event,
                  error)) {
            return false;
        }
    }
    return true;
}
