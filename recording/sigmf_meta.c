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
    double last_annotated; /* the highest core:sample_start */
    bool has_start;        /* the last capture has */
    wr_error join_fault;   /* the first in a field that matters only between captures */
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

static bool in_capture(const parser *state)
{
    return state->depth == SEGMENT_DEPTH && strcmp(state->section, "captures") == 0 &&
           state->meta->layout.captures.count > 0;
}

static int on_open_object(void *context)
{
    parser *state = context;
    wr_sigmf_captures *captures = &state->meta->layout.captures;
    if (state->depth == SEGMENT_DEPTH - 1 && strcmp(state->section, "captures") == 0) {
        state->has_start = false;
        if (captures->count == WR_MAX_CAPTURES) {
            return wr_fail(state->error, WR_BAD_INPUT, "it has more than %d captures",
                           WR_MAX_CAPTURES);
        }
        if (!WR_PUSH(*captures, (wr_sigmf_capture){0})) {
            return wr_fail_memory(state->error);
        }
    }
    return on_open(context);
}

static int on_close(void *context)
{
    parser *state = context;
    if (in_capture(state) && !state->has_start && state->join_fault.status == WR_OK) {
        wr_fail(&state->join_fault, WR_BAD_INPUT, "capture %zu has no core:sample_start",
                state->meta->layout.captures.count);
    }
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

/* A number or a string, as it stands in the file. */
typedef struct {
    char word[WORD_BYTES];
    bool is_text;
} scalar;

static bool refuse(const parser *state, const scalar *value, const char *expected, wr_error *error)
{
    const char *quote = value->is_text ? "\"" : "";
    return wr_fail(error, WR_BAD_INPUT, "%s is %s%s%s; expected %s", state->key, quote, value->word,
                   quote, expected);
}

/* A sample counter may pass what a double holds exactly. Some writers give 1e6 or 44.0. */
static bool take_count(const parser *state, const scalar *value, uint64_t *count, wr_error *error)
{
    const double real = strtod(value->word, NULL);
    if (value->is_text || !(real >= 0 && real < 0x1p64 && real == floor(real))) {
        return refuse(state, value, "a whole number, from 0", error);
    }
    char *end = NULL;
    *count = strtoull(value->word, &end, 10);
    *count = *end == '\0' ? *count : (uint64_t)real;
    return true;
}

static bool take_in_capture(parser *state, const scalar *value)
{
    wr_dataset_layout *layout = &state->meta->layout;
    wr_sigmf_capture *capture = &layout->captures.items[layout->captures.count - 1];
    wr_error later;
    wr_error *fault = state->join_fault.status == WR_OK ? &state->join_fault : &later;
    if (strcmp(state->key, "core:header_bytes") == 0) {
        return take_count(state, value, &capture->header_bytes, state->error);
    }
    if (strcmp(state->key, "core:sample_start") == 0) {
        state->has_start = take_count(state, value, &capture->first_sample, fault);
    } else if (strcmp(state->key, "core:global_index") == 0) {
        capture->has_global_index = take_count(state, value, &capture->global_index, fault);
    } else if (strcmp(state->key, "core:frequency") == 0) {
        capture->centre_hz = strtod(value->word, NULL);
        capture->has_centre = (!value->is_text && isfinite(capture->centre_hz)) ||
                              refuse(state, value, "a number of hertz", fault);
    } else if (strcmp(state->key, "core:datetime") == 0 &&
               !wr_datetime_parse(value->word, &capture->datetime)) {
        refuse(state, value, "a time such as \"2024-05-01T12:00:00.25Z\"", fault);
    } else if (strcmp(state->key, WR_SIGMF_SAMPLE_COUNT) == 0 && !value->is_text) {
        layout->least_samples = strtod(value->word, NULL);
    }
    return true;
}

static bool take_channels(parser *state, const scalar *value)
{
    uint64_t channels = 0;
    if (!take_count(state, value, &channels, state->error) || channels < 1 ||
        channels > WR_MAX_RECORDING_CHANNELS) {
        return refuse(state, value, "a whole number from 1 to 1000", state->error);
    }
    state->meta->layout.channels = (uint32_t)channels;
    return true;
}

static bool take_scalar(parser *state, const char *text, size_t length, bool is_text)
{
    wr_dataset_layout *layout = &state->meta->layout;
    scalar value = {.is_text = is_text};
    copy_word(value.word, text, length);
    if (in_capture(state)) {
        return take_in_capture(state, &value);
    }
    if (at_segment(state, "annotations", "core:sample_start") && !is_text) {
        state->last_annotated = fmax(state->last_annotated, strtod(value.word, NULL));
    } else if (at_global(state, "core:datatype")) {
        return wr_sample_format_parse(value.word, &layout->format, state->error);
    } else if (at_global(state, "core:offset")) {
        take_count(state, &value, &state->meta->first_index, &state->join_fault);
    } else if (at_global(state, "core:sample_rate")) {
        layout->sample_rate_hz = strtod(value.word, NULL);
        return (!is_text && layout->sample_rate_hz > 0 && isfinite(layout->sample_rate_hz)) ||
               refuse(state, &value, is_text ? "a number" : "a positive number", state->error);
    } else if (at_global(state, WR_SIGMF_FULL_SCALE_DB)) {
        layout->full_scale_db = strtod(value.word, NULL);
        return (!is_text && fabs(layout->full_scale_db) <= 120) ||
               refuse(state, &value, "a number from -120 to 120", state->error);
    } else if (at_global(state, "core:num_channels")) {
        return take_channels(state, &value);
    } else if (at_global(state, "core:trailing_bytes")) {
        return take_count(state, &value, &layout->trailing_bytes, state->error);
    }
    return true;
}

static int on_number(void *context, const char *text, size_t length)
{
    return take_scalar(context, text, length, false);
}

static int on_boolean(void *context, int value)
{
    parser *state = context;
    state->meta->is_metadata_only |= at_global(state, "core:metadata_only") && value;
    return true;
}

/* A folder is dropped, so that metadata cannot point at any file outside its own. */
static bool take_dataset(const parser *state, const char *text, size_t length)
{
    size_t start = length;
    while (start > 0 && text[start - 1] != '/' && text[start - 1] != '\\') {
        start--;
    }
    const size_t room = sizeof state->meta->dataset;
    if (length - start >= room) {
        return wr_fail(state->error, WR_BAD_INPUT, "core:dataset is too long for a file's name");
    }
    snprintf(state->meta->dataset, room, "%.*s", (int)(length - start), text + start);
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
    if (at_global(state, "core:dataset")) {
        return take_dataset(state, text, length);
    }
    if (in_global(state) && strncmp(state->key, OURS, strlen(OURS)) == 0) {
        return keep_field(state, state->key + strlen(OURS), text, length);
    }
    return take_scalar(state, text, length, true);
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

static bool parse_stream(yajl_handle json, wr_sigmf_text_reader *read_text, void *context,
                         wr_error *error)
{
    char chunk[WR_TEXT_CHUNK_BYTES];
    size_t offset = 0;
    for (size_t length = 1; length > 0; offset += length) {
        if (!read_text(context, chunk, &length, error)) {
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

bool wr_sigmf_meta_read(wr_sigmf_text_reader *read_text, void *context, wr_sigmf_meta *meta,
                        wr_error *error)
{
    static const yajl_callbacks CALLBACKS = {
        .yajl_boolean = on_boolean,
        .yajl_number = on_number,
        .yajl_string = on_string,
        .yajl_start_map = on_open_object,
        .yajl_map_key = on_key,
        .yajl_end_map = on_close,
        .yajl_start_array = on_open,
        .yajl_end_array = on_close,
    };
    *meta = (wr_sigmf_meta){.layout.channels = 1};
    parser state = {.meta = meta, .error = error};
    yajl_handle json = yajl_alloc(&CALLBACKS, NULL, &state);
    if (json == NULL) {
        return wr_fail_memory(error);
    }
    yajl_config(json, yajl_dont_validate_strings, 1);
    const bool parsed = parse_stream(json, read_text, context, error);
    yajl_free(json);
    if (parsed && meta->layout.format == WR_FORMAT_UNSTATED) {
        return wr_fail(error, WR_BAD_INPUT, "not SigMF metadata: \"global\" has no core:datatype");
    }
    if (parsed && meta->layout.captures.count > 1 && state.join_fault.status != WR_OK) {
        *error = state.join_fault;
        return false;
    }
    meta->layout.least_samples =
        fmax(meta->layout.least_samples, state.last_annotated - (double)meta->first_index);
    return parsed;
}

void wr_sigmf_meta_free(wr_sigmf_meta *meta)
{
    for (size_t i = 0; i < meta->field_count; i++) {
        free(meta->fields[i].name);
        free(meta->fields[i].text);
    }
    free(meta->layout.captures.items);
    *meta = (wr_sigmf_meta){0};
}

bool wr_sigmf_dataset_path(const wr_sigmf_meta *meta, const char *meta_path, char path[PATH_MAX])
{
    const int folder_bytes = (int)(wr_file_name_of(meta_path) - meta_path);
    return meta->dataset[0] != '\0' &&
           snprintf(path, PATH_MAX, "%.*s%s", folder_bytes, meta_path, meta->dataset) < PATH_MAX;
}
