#include "log/lines.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "util/error.h"
#include "util/timer_wheel.h"
#include "util/units.h"

enum { LONGEST_LINE = 64 * (WR_LOG_MAX_FIELDS + 3) };

/* Lines hold only numbers and our own words, so they need no escaping, and printf() would take
 * most of the time of a run that logs. */
static char *put_integer(char *out, int64_t value)
{
    char digits[20];
    size_t count = 0;
    for (uint64_t rest = (uint64_t)llabs(value); count == 0 || rest > 0; rest /= 10) {
        digits[count++] = (char)('0' + rest % 10);
    }
    if (value < 0) {
        *out++ = '-';
    }
    while (count > 0) {
        *out++ = digits[--count];
    }
    return out;
}

static char *put_hundredths(char *out, float value)
{
    const int64_t hundredths = isfinite(value) ? llrintf(100 * value) : 0;
    out = put_integer(hundredths < 0 ? stpcpy(out, "-") : out, llabs(hundredths) / 100);
    if (hundredths % 100 != 0) {
        *out++ = '.';
        *out++ = (char)('0' + llabs(hundredths) / 10 % 10);
        *out++ = (char)('0' + llabs(hundredths) % 10);
    }
    return out;
}

static char *put_value(char *out, const wr_field *field, const wr_event *event)
{
    const unsigned char *at = (const unsigned char *)event + field->offset;
    switch (field->type) {
    case WR_FIELD_U32:
        return put_integer(out, *(const uint32_t *)at);
    case WR_FIELD_INDEX:
        return put_integer(out, *(const uint32_t *)at - 1);
    case WR_FIELD_I32:
        return put_integer(out, *(const int32_t *)at);
    case WR_FIELD_I64:
        return put_integer(out, *(const int64_t *)at);
    case WR_FIELD_BOOL:
        return stpcpy(out, *(const bool *)at ? "true" : "false");
    case WR_FIELD_NAME:
        return stpcpy(stpcpy(stpcpy(out, "\""), field->names[*(const uint32_t *)at]), "\"");
    case WR_FIELD_FLOAT:
        return put_hundredths(out, *(const float *)at);
    case WR_FIELD_DOUBLE:
        break;
    }
    return stpcpy(out, wr_quantity_format(*(const double *)at, WR_PLAIN).text);
}

static bool is_left_out(const wr_field *field, const wr_event *event)
{
    static const int64_t ZERO = 0;
    const size_t bytes = field->type == WR_FIELD_BOOL ? sizeof(bool)
                         : field->type == WR_FIELD_I64 || field->type == WR_FIELD_DOUBLE
                             ? sizeof ZERO
                             : sizeof(uint32_t);
    return field->is_optional &&
           memcmp((const unsigned char *)event + field->offset, &ZERO, bytes) == 0;
}

static void put_line(wr_log_lines *lines, const wr_event *event)
{
    if (!WR_RESERVE(lines->text, lines->text.count + LONGEST_LINE)) {
        return;
    }
    const wr_event_schema *schema = wr_event_schema_of(event->kind);
    char *out =
        stpcpy(stpcpy(lines->text.items + lines->text.count, "{\"event\":\""), schema->name);
    out = put_integer(stpcpy(out, "\",\"trial\":"), lines->trial);
    /* The cell is on the air a little before frame 0. */
    out = put_integer(stpcpy(out, ",\"frame\":"), event->frame > 0 ? event->frame : 0);
    for (const wr_field *field = schema->fields; field->name != NULL; field++) {
        if (!is_left_out(field, event)) {
            out = put_value(stpcpy(stpcpy(stpcpy(out, ",\""), field->name), "\":"), field, event);
        }
    }
    lines->text.count = (size_t)(stpcpy(out, "}\n") - lines->text.items);
}

static void put_lines_before(wr_log_lines *lines, int64_t end_frame)
{
    size_t taken[WR_EVENT_SOURCES] = {0};
    for (int next = 0; next >= 0;) {
        int64_t frame = end_frame;
        next = -1;
        for (int source = 0; source < WR_EVENT_SOURCES; source++) {
            const wr_events *held = &lines->held[source];
            if (taken[source] < held->count && held->items[taken[source]].frame < frame) {
                frame = held->items[taken[source]].frame;
                next = source;
            }
        }
        if (next >= 0) {
            put_line(lines, &lines->held[next].items[taken[next]++]);
        }
    }
    for (int source = 0; source < WR_EVENT_SOURCES; source++) {
        wr_events *held = &lines->held[source];
        if (taken[source] > 0) {
            held->count -= taken[source];
            memmove(held->items, held->items + taken[source], held->count * sizeof *held->items);
        }
    }
}

/* In order of frame, even for a kind of event that a source reports late. */
static bool hold(wr_events *held, const wr_event *event)
{
    if (!WR_RESERVE(*held, held->count + 1)) {
        return false;
    }
    size_t at = held->count++;
    for (; at > 0 && held->items[at - 1].frame > event->frame; at--) {
        held->items[at] = held->items[at - 1];
    }
    held->items[at] = *event;
    return true;
}

void wr_log_lines_reach(wr_log_lines *lines, int64_t frame)
{
    lines->newest_frame = frame > lines->newest_frame ? frame : lines->newest_frame;
}

bool wr_log_lines_add(wr_log_lines *lines, const wr_events *events, wr_error *error)
{
    bool has_ended = false;
    for (size_t i = 0; i < events->count; i++) {
        wr_event event = events->items[i];
        has_ended = event.kind == WR_EVENT_TRIAL_END;
        if (event.frame < lines->newest_frame && has_ended) {
            event.frame = lines->newest_frame;
        }
        if (!hold(&lines->held[wr_event_schema_of(event.kind)->source], &event)) {
            return wr_fail_memory(error);
        }
        wr_log_lines_reach(lines, event.frame);
    }
    put_lines_before(lines, has_ended ? WR_NEVER : lines->newest_frame - lines->lag_frames);
    return !lines->text.failed || wr_fail_memory(error);
}

void wr_log_lines_free(wr_log_lines *lines)
{
    for (int source = 0; source < WR_EVENT_SOURCES; source++) {
        free(lines->held[source].items);
    }
    free(lines->text.items);
}
