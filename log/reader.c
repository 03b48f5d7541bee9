#include "log/reader.h"

#include <inttypes.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>
#include <yajl/yajl_parse.h>
#include <yajl/yajl_tree.h>

#include "log/parser.h"
#include "mac/codec/dl_map.h"
#include "util/text.h"

enum { DEEPEST_HEADER = 64 };

struct wr_log_reader {
    wr_log_header header;
    wr_line_reader *lines;
    wr_event_parser *parser;
    wr_text_line line;
    uint64_t cut_line;
    bool has_events;
    bool is_in_trial;
    uint32_t trial;
    int64_t frame;
    int64_t wrapped_frames;
    int64_t time_us;
};

bool wr_fail_in_log(wr_error *error, const wr_log_reader *reader)
{
    return wr_fail_within(error, "%s:%" PRIu64, reader->header.path, reader->line.number);
}

static bool next_line(wr_log_reader *reader, wr_error *error)
{
    do {
        if (!wr_line_reader_next(reader->lines, &reader->line, error)) {
            return false;
        }
    } while (reader->line.text != NULL && reader->line.text[0] != '{' &&
             strspn(reader->line.text, " \t\r") == reader->line.length);
    return true;
}

static yajl_val member(yajl_val object, const char *name, yajl_type type)
{
    return yajl_tree_get(object, (const char *[]){name, NULL}, type);
}

static bool take_role(wr_log_header *header, yajl_val role, wr_error *error)
{
    for (header->role = 0; role != NULL && wr_log_role_names[header->role] != NULL;
         header->role++) {
        if (strcmp(wr_log_role_names[header->role], role->u.string) == 0) {
            return true;
        }
    }
    return wr_fail(error, WR_BAD_INPUT, "expected a \"role\" of loopback, bs or ms");
}

static bool take_header(wr_log_header *header, yajl_val object, wr_error *error)
{
    yajl_val format = member(object, "format", yajl_t_number);
    yajl_val version = member(object, "version", yajl_t_string);
    yajl_val started = member(object, "started_unix_s", yajl_t_number);
    yajl_val scenario = member(object, "scenario", yajl_t_string);
    if (format != NULL && YAJL_GET_DOUBLE(format) > WR_LOG_FORMAT) {
        return wr_fail(error, WR_BAD_INPUT,
                       "this log has format %s, and wirange %s reads up to %d; use a later release",
                       format->u.number.r, WR_VERSION, WR_LOG_FORMAT);
    }
    if (format == NULL || scenario == NULL) {
        return wr_fail(error, WR_BAD_INPUT,
                       "expected the first line of a wirange log: UTF-8 JSON with \"format\" and "
                       "\"scenario\"");
    }
    snprintf(header->version, sizeof header->version, "%s",
             version != NULL ? version->u.string : "");
    const bool has_start = started != NULL && fabs(YAJL_GET_DOUBLE(started)) < 1e11;
    header->started_unix_s = has_start ? YAJL_GET_DOUBLE(started) : (double)NAN;
    return take_role(header, member(object, "role", yajl_t_string), error) &&
           wr_scenario_from_log(&header->scenario, scenario->u.string, error);
}

/* What this release does not know, another may have added. */
static bool fail_to_parse(const wr_log_reader *reader, wr_error *error)
{
    const char *version = reader->header.version;
    if (version[0] != '\0' && strcmp(version, WR_VERSION) != 0) {
        wr_text_append(error->message, sizeof error->message,
                       " (the log is from wirange %s, and this is %s)", version, WR_VERSION);
    }
    return wr_fail_in_log(error, reader);
}

static int on_open(void *depth)
{
    return ++*(int *)depth <= DEEPEST_HEADER;
}

static int on_close(void *depth)
{
    --*(int *)depth;
    return true;
}

/* yajl frees a tree by recursion, which a deep one would take past the stack. */
static bool is_shallow(const char *json)
{
    static const yajl_callbacks NESTING = {.yajl_start_map = on_open,
                                           .yajl_end_map = on_close,
                                           .yajl_start_array = on_open,
                                           .yajl_end_array = on_close};
    int depth = 0;
    yajl_handle parser = yajl_alloc(&NESTING, NULL, &depth);
    yajl_config(parser, yajl_allow_comments, true); /* as the tree's parser does */
    yajl_parse(parser, (const unsigned char *)json, strlen(json));
    yajl_free(parser);
    return depth <= DEEPEST_HEADER;
}

static bool read_header(wr_log_reader *reader, wr_error *error)
{
    const char *text = reader->line.text != NULL ? reader->line.text : "";
    yajl_val object = is_shallow(text) ? yajl_tree_parse(text, NULL, 0) : NULL;
    const bool taken = take_header(&reader->header, object, error);
    yajl_tree_free(object);
    return taken || fail_to_parse(reader, error);
}

wr_log_reader *wr_log_reader_adopt(const char *path, wr_line_reader *lines,
                                   const wr_text_line *first, wr_error *error)
{
    wr_log_reader *reader = calloc(1, sizeof *reader);
    if (reader == NULL) {
        wr_line_reader_close(lines);
        wr_fail_memory(error);
        return NULL;
    }
    *reader = (wr_log_reader){.header.path = path, .lines = lines, .line = *first};
    if ((reader->parser = wr_event_parser_create(error)) == NULL || !read_header(reader, error)) {
        wr_log_reader_close(reader);
        return NULL;
    }
    return reader;
}

wr_log_reader *wr_log_reader_open(const char *path, wr_error *error)
{
    wr_text_line first;
    wr_line_reader *lines = wr_line_reader_open(path, error);
    if (lines == NULL || !wr_line_reader_next(lines, &first, error)) {
        wr_line_reader_close(lines);
        return NULL;
    }
    return wr_log_reader_adopt(path, lines, &first, error);
}

void wr_log_reader_close(wr_log_reader *reader)
{
    if (reader != NULL) {
        wr_scenario_free(&reader->header.scenario);
        wr_event_parser_destroy(reader->parser);
        wr_line_reader_close(reader->lines);
        free(reader);
    }
}

const wr_log_header *wr_log_reader_header(const wr_log_reader *reader)
{
    return &reader->header;
}

uint64_t wr_log_reader_cut_line(const wr_log_reader *reader)
{
    return reader->cut_line;
}

static wr_log_result end_log(wr_log_reader *reader, bool is_mid_line, wr_event *event)
{
    /* One end of a link logs its trial's end even if nothing else happens. */
    const bool lacks_trial = reader->header.role != WR_LOG_LOOPBACK && !reader->has_events;
    if (reader->cut_line == 0 && (is_mid_line || reader->is_in_trial || lacks_trial)) {
        reader->cut_line = reader->line.number;
    }
    if (!reader->is_in_trial) {
        return WR_LOG_END;
    }
    reader->is_in_trial = false;
    *event = (wr_event){WR_EVENT_TRIAL_END, reader->frame, .end = {reader->time_us, true}};
    return WR_LOG_EVENT;
}

static void unwrap(wr_log_reader *reader, wr_event *event)
{
    if (!reader->is_in_trial) {
        reader->wrapped_frames = 0;
    } else if (event->frame < WR_FRAME_NUMBERS &&
               reader->frame - reader->wrapped_frames - event->frame > WR_FRAME_NUMBERS / 2) {
        reader->wrapped_frames += WR_FRAME_NUMBERS;
    }
    event->frame += reader->wrapped_frames;
    if (event->kind == WR_EVENT_ANSWERED || event->kind == WR_EVENT_ANSWER_DROPPED) {
        event->answer.code_frame =
            event->frame - (event->frame - event->answer.code_frame) % WR_FRAME_NUMBERS;
    }
}

static bool follow_order(wr_log_reader *reader, uint32_t trial, const wr_event *event,
                         wr_error *error)
{
    if (reader->is_in_trial && trial != reader->trial) {
        return wr_fail(error, WR_BAD_INPUT, "expected the trial_end of trial %u before trial %u",
                       reader->trial, trial);
    }
    if (reader->is_in_trial && event->frame < reader->frame) {
        return wr_fail(error, WR_BAD_INPUT, "expected frame %" PRId64 " or a later one",
                       reader->frame);
    }
    if (event->frame > (INT64_C(1) << 53) / WR_FRAME_US) {
        return wr_fail(error, WR_BAD_INPUT, "\"frame\" is out of its range");
    }
    const int64_t time_us =
        event->kind == WR_EVENT_CALL ? event->call.time_us : event->frame * WR_FRAME_US;
    reader->time_us = reader->is_in_trial && reader->time_us > time_us ? reader->time_us : time_us;
    reader->is_in_trial = event->kind != WR_EVENT_TRIAL_END;
    reader->has_events = true;
    reader->trial = trial;
    reader->frame = event->frame;
    return true;
}

wr_log_result wr_log_reader_next(wr_log_reader *reader, wr_event *event, wr_error *error)
{
    const wr_text_line *line = &reader->line;
    if (!next_line(reader, error)) {
        return WR_LOG_FAILED;
    }
    if (line->text == NULL) {
        return end_log(reader, false, event);
    }
    uint32_t trial = 0;
    const bool parsed =
        wr_event_parse(reader->parser, line->text, line->length, &trial, event, error);
    if (!parsed && !line->is_whole) {
        return end_log(reader, true, event);
    }
    if (!parsed) {
        if (strncmp(line->text, "{\"format\":", strlen("{\"format\":")) == 0) {
            wr_fail(error, WR_BAD_INPUT,
                    "another log starts here; give each log as a file of its own");
        }
        fail_to_parse(reader, error);
        return WR_LOG_FAILED;
    }
    if (reader->header.role != WR_LOG_LOOPBACK) {
        unwrap(reader, event);
    }
    if (!follow_order(reader, trial, event, error)) {
        wr_fail_in_log(error, reader);
        return WR_LOG_FAILED;
    }
    return WR_LOG_EVENT;
}
