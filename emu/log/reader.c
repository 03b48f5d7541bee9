#include "emu/log/reader.h"

#include <inttypes.h>
#include <stdlib.h>
#include <string.h>
#include <yajl/yajl_tree.h>

#include "emu/log/parser.h"
#include "emu/log/schema.h"
#include "util/error.h"
#include "util/line_reader.h"

struct wr_log_reader {
    const char *path;
    wr_line_reader *lines;
    wr_event_parser *parser;
    wr_scenario scenario;
    wr_text_line line;
    uint64_t cut_line;
    bool is_in_trial;
    uint32_t trial;
    int64_t frame;
    int64_t time_us;
};

bool wr_fail_in_log(wr_error *error, const wr_log_reader *reader)
{
    return wr_fail_within(error, "%s:%" PRIu64, reader->path, reader->line.number);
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

static bool take_header(wr_log_reader *reader, yajl_val header, wr_error *error)
{
    yajl_val format = yajl_tree_get(header, (const char *[]){"format", NULL}, yajl_t_number);
    yajl_val scenario = yajl_tree_get(header, (const char *[]){"scenario", NULL}, yajl_t_string);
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
    return wr_scenario_recall(&reader->scenario, scenario->u.string, error);
}

static bool read_header(wr_log_reader *reader, wr_error *error)
{
    if (!next_line(reader, error)) {
        return false;
    }
    const char *text = reader->line.text != NULL ? reader->line.text : "";
    yajl_val header =
        yajl_tree_parse(text + (strncmp(text, "\xEF\xBB\xBF", 3) == 0 ? 3 : 0), NULL, 0);
    const bool taken = take_header(reader, header, error);
    yajl_tree_free(header);
    return taken || wr_fail_in_log(error, reader);
}

wr_log_reader *wr_log_reader_open(const char *path, wr_error *error)
{
    wr_log_reader *reader = calloc(1, sizeof *reader);
    if (reader == NULL) {
        wr_fail_memory(error);
        return NULL;
    }
    reader->path = path;
    if ((reader->lines = wr_line_reader_open(path, error)) == NULL ||
        (reader->parser = wr_event_parser_create(error)) == NULL || !read_header(reader, error)) {
        wr_log_reader_close(reader);
        return NULL;
    }
    return reader;
}

void wr_log_reader_close(wr_log_reader *reader)
{
    if (reader != NULL) {
        wr_scenario_free(&reader->scenario);
        wr_event_parser_destroy(reader->parser);
        wr_line_reader_close(reader->lines);
        free(reader);
    }
}

const wr_scenario *wr_log_reader_scenario(const wr_log_reader *reader)
{
    return &reader->scenario;
}

uint64_t wr_log_reader_cut_line(const wr_log_reader *reader)
{
    return reader->cut_line;
}

static wr_log_result end_log(wr_log_reader *reader, bool is_mid_line, wr_event *event)
{
    if (reader->cut_line == 0 && (is_mid_line || reader->is_in_trial)) {
        reader->cut_line = reader->line.number;
    }
    if (!reader->is_in_trial) {
        return WR_LOG_END;
    }
    reader->is_in_trial = false;
    *event = (wr_event){WR_EVENT_TRIAL_END, reader->frame, .end = {reader->time_us, true}};
    return WR_LOG_EVENT;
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
    if (event->frame > INT64_MAX / WR_FRAME_US) {
        return wr_fail(error, WR_BAD_INPUT, "\"frame\" is out of its range");
    }
    const int64_t time_us =
        event->kind == WR_EVENT_CALL ? event->call.time_us : event->frame * WR_FRAME_US;
    reader->time_us = reader->is_in_trial && reader->time_us > time_us ? reader->time_us : time_us;
    reader->is_in_trial = event->kind != WR_EVENT_TRIAL_END;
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
    if (!parsed || !follow_order(reader, trial, event, error)) {
        wr_fail_in_log(error, reader);
        return WR_LOG_FAILED;
    }
    return WR_LOG_EVENT;
}
