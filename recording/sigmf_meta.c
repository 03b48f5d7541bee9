#include "recording/sigmf_meta.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <yajl/yajl_parse.h>

#include "recording/sigmf.h"
#include "util/error.h"

enum {
    WORD_BYTES = 128, /* longer keys and numbers are cut, and then match nothing */
    SECTION_DEPTH = 1,
    GLOBAL_DEPTH = 2,
    SEGMENT_DEPTH = 3, /* in a capture or an annotation */
    DEEPEST = 256,
};

typedef struct {
    wr_sigmf_meta *meta;
    wr_error *error;
    uint32_t depth;
    char section[WORD_BYTES];
    char key[WORD_BYTES];
    double first_index;    /* core:offset, from which annotations count */
    double last_annotated; /* the highest core:sample_start */
} parser;

static void copy_word(char word[WORD_BYTES], const char *text, size_t length)
{
    length = length < WORD_BYTES ? length : WORD_BYTES - 1;
    memcpy(word, text, length);
    word[length] = '\0';
}

static bool in_global(const parser *state)
{
    return state->depth == GLOBAL_DEPTH && strcmp(state->section, "global") == 0;
}

static bool at_global(const parser *state, const char *key)
{
    return in_global(state) && strcmp(state->key, key) == 0;
}

static bool at_segment(const parser *state, const char *section, const char *key)
{
    return state->depth == SEGMENT_DEPTH && strcmp(state->section, section) == 0 &&
           strcmp(state->key, key) == 0;
}

static int on_open(void *context)
{
    parser *state = context;
    return ++state->depth <= DEEPEST ||
           wr_fail(state->error, WR_BAD_INPUT, "nested too deeply to be SigMF metadata");
}

static int on_close(void *context)
{
    parser *state = context;
    state->depth--;
    return true;
}

static int on_key(void *context, const unsigned char *text, size_t length)
{
    parser *state = context;
    copy_word(state->depth == SECTION_DEPTH ? state->section : state->key, (const char *)text,
              length);
    return true;
}

static bool refuse_layout(const parser *state)
{
    return wr_fail(state->error, WR_BAD_INPUT,
                   "its %s is not supported; expected a .sigmf-data file with one channel and "
                   "nothing but samples",
                   state->key);
}

static int on_number(void *context, const char *text, size_t length)
{
    parser *state = context;
    char word[WORD_BYTES];
    copy_word(word, text, length);
    const double value = strtod(word, NULL);
    if (at_segment(state, "annotations", "core:sample_start")) {
        state->last_annotated = fmax(state->last_annotated, value);
    } else if (at_segment(state, "captures", WR_SIGMF_SAMPLE_COUNT)) {
        state->meta->least_samples = value;
    } else if (at_global(state, "core:offset")) {
        state->first_index = value;
    } else if (at_global(state, "core:sample_rate")) {
        state->meta->sample_rate_hz = value;
        return (value > 0 && isfinite(value)) ||
               wr_fail(state->error, WR_BAD_INPUT,
                       "core:sample_rate is %s; expected a positive number", word);
    } else if (at_global(state, "core:num_channels")) {
        return value == 1 || refuse_layout(state);
    } else if (at_global(state, "core:trailing_bytes") ||
               at_segment(state, "captures", "core:header_bytes")) {
        return value == 0 || refuse_layout(state);
    }
    return true;
}

static bool keep_field(const parser *state, const char *name, const char *text, size_t length)
{
    wr_sigmf_meta *meta = state->meta;
    if (meta->field_count == WR_MAX_SIGMF_FIELDS) {
        return true;
    }
    const size_t index = meta->field_count++;
    meta->fields[index].name = strdup(name);
    meta->fields[index].text = strndup(text, length);
    return (meta->fields[index].name != NULL && meta->fields[index].text != NULL) ||
           wr_fail_memory(state->error);
}

static int on_string(void *context, const unsigned char *bytes, size_t length)
{
    static const char OURS[] = WR_SIGMF_EXTENSION ":";
    parser *state = context;
    const char *text = (const char *)bytes;
    if (at_global(state, "core:datatype")) {
        char word[WORD_BYTES];
        copy_word(word, text, length);
        return wr_sample_format_parse(word, &state->meta->format, state->error);
    }
    if (at_global(state, "core:sample_rate")) {
        return wr_fail(state->error, WR_BAD_INPUT, "core:sample_rate is text; expected a number");
    }
    if (in_global(state) && strncmp(state->key, OURS, strlen(OURS)) == 0) {
        return keep_field(state, state->key + strlen(OURS), text, length);
    }
    return true;
}

static bool fail_syntax(yajl_handle json, size_t offset, wr_error *error)
{
    unsigned char *reason = yajl_get_error(json, 0, NULL, 0);
    const char *text = reason != NULL ? (const char *)reason : "";
    wr_fail(error, WR_BAD_INPUT, "not JSON, so not SigMF metadata: at byte %zu, %.*s",
            offset + yajl_get_bytes_consumed(json), (int)strcspn(text, "\n"), text);
    yajl_free_error(json, reason);
    return false;
}

static bool parse_stream(yajl_handle json, wr_text_stream *file, wr_error *error)
{
    char chunk[WR_TEXT_CHUNK_BYTES];
    size_t offset = 0;
    for (size_t length = 1; length > 0; offset += length) {
        if (!wr_text_stream_read(file, chunk, &length, error)) {
            return false;
        }
        const yajl_status status = yajl_parse(json, (const unsigned char *)chunk, length);
        if (status != yajl_status_ok) {
            return status == yajl_status_error && fail_syntax(json, offset, error);
        }
    }
    if (yajl_complete_parse(json) != yajl_status_ok) {
        return wr_fail(error, WR_BAD_INPUT,
                       offset == 0 ? "the file is empty" : "truncated: the JSON ends early");
    }
    return true;
}

bool wr_sigmf_meta_read(wr_text_stream *file, wr_sigmf_meta *meta, wr_error *error)
{
    static const yajl_callbacks CALLBACKS = {
        .yajl_number = on_number,
        .yajl_string = on_string,
        .yajl_start_map = on_open,
        .yajl_map_key = on_key,
        .yajl_end_map = on_close,
        .yajl_start_array = on_open,
        .yajl_end_array = on_close,
    };
    *meta = (wr_sigmf_meta){0};
    parser state = {.meta = meta, .error = error};
    yajl_handle json = yajl_alloc(&CALLBACKS, NULL, &state);
    if (json == NULL) {
        return wr_fail_memory(error);
    }
    yajl_config(json, yajl_dont_validate_strings, 1);
    const bool parsed = parse_stream(json, file, error);
    yajl_free(json);
    if (parsed && meta->format == WR_FORMAT_UNSTATED) {
        return wr_fail(error, WR_BAD_INPUT, "not SigMF metadata: \"global\" has no core:datatype");
    }
    meta->least_samples = fmax(meta->least_samples, state.last_annotated - state.first_index);
    return parsed;
}

void wr_sigmf_meta_free(wr_sigmf_meta *meta)
{
    for (size_t i = 0; i < meta->field_count; i++) {
        free(meta->fields[i].name);
        free(meta->fields[i].text);
    }
    meta->field_count = 0;
}
