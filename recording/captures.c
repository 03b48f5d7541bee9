#include "recording/captures.h"

#include <ctype.h>
#include <inttypes.h>
#include <math.h>
#include <string.h>
#include <time.h>

#include "util/error.h"
#include "util/units.h"

/* A datetime is often the host's, so it overrules a count of samples only by more than this. */
static const double HOST_CLOCK_ERROR_S = 1;

/* Up to here a double resolves the thousandth of a sample that resampling needs. */
static const double LONGEST_EXACT_SAMPLES = 0x1p42;

static bool parse_zone(const char *text, int64_t *ahead_s)
{
    struct tm zone = {0};
    const char *form = strchr(text, ':') != NULL ? "%H:%M" : "%H%M";
    const char *end = text[0] == '+' || text[0] == '-' ? strptime(text + 1, form, &zone) : NULL;
    *ahead_s = (text[0] == '-' ? -60 : 60) * (60 * (int64_t)zone.tm_hour + zone.tm_min);
    end = end != NULL ? end : text + (toupper((unsigned char)text[0]) == 'Z');
    return *end == '\0';
}

bool wr_datetime_parse(const char *text, wr_datetime *datetime)
{
    struct tm parts = {0};
    const char *rest = strptime(text, "%Y-%m-%d", &parts);
    if (rest == NULL || *rest == '\0' || strchr("Tt ", *rest) == NULL ||
        (rest = strptime(rest + 1, "%H:%M:%S", &parts)) == NULL) {
        return false;
    }
    wr_datetime parsed = {.resolution_s = 1};
    for (rest += *rest == '.'; isdigit((unsigned char)*rest); rest++) {
        parsed.resolution_s /= 10;
        parsed.fraction_s += (*rest - '0') * parsed.resolution_s;
    }
    int64_t ahead_s = 0;
    if (!parse_zone(rest, &ahead_s)) {
        return false;
    }
    /* POSIX's definition of the seconds since the Epoch. */
    const int64_t year = parts.tm_year;
    const int64_t days =
        parts.tm_yday + (year - 70) * 365 + (year - 69) / 4 - (year - 1) / 100 + (year + 299) / 400;
    parsed.whole_s =
        ((days * 24 + parts.tm_hour) * 60 + parts.tm_min) * 60 + parts.tm_sec - ahead_s;
    *datetime = parsed;
    return true;
}

typedef struct {
    double sample_rate_hz;
    const wr_sigmf_capture *first_dated;
    const wr_sigmf_capture *last_dated;
    const wr_sigmf_capture *first_tuned;
    wr_break_counts *counts;
} time_line;

/* How much later than `time` the datetimes put a capture, counting from an earlier one. */
static double late_samples(const time_line *line, const wr_sigmf_capture *earlier,
                           const wr_sigmf_capture *capture, int64_t time)
{
    const double apart_s = (double)(capture->datetime.whole_s - earlier->datetime.whole_s) +
                           (capture->datetime.fraction_s - earlier->datetime.fraction_s);
    return apart_s * line->sample_rate_hz - (double)(time - earlier->time);
}

static bool is_dated_otherwise(const time_line *line, const wr_sigmf_capture *capture, int64_t time,
                               double tolerance_s)
{
    if (line->last_dated == NULL || capture->datetime.resolution_s == 0) {
        return false;
    }
    /* Writers drop trailing zeros, so the finer of the two shows the clock's resolution. */
    tolerance_s += fmin(capture->datetime.resolution_s, line->last_dated->datetime.resolution_s);
    return fabs(late_samples(line, line->last_dated, capture, time)) >=
           fmax(0.5, tolerance_s * line->sample_rate_hz);
}

static uint64_t global_index_of(const wr_sigmf_capture *capture, uint64_t first_index)
{
    return capture->has_global_index ? capture->global_index : first_index + capture->first_sample;
}

static bool place(time_line *line, wr_sigmf_capture *capture, uint64_t first_index, wr_error *error)
{
    const wr_sigmf_capture *before = capture - 1;
    const uint64_t stored = capture->first_sample - before->first_sample;
    const uint64_t from = global_index_of(before, first_index);
    const uint64_t to = global_index_of(capture, first_index);
    const bool is_counted = capture->has_global_index || before->has_global_index;
    const bool counts_on = to >= from && to - from >= stored;
    const uint64_t passed = counts_on ? to - from : stored;
    const double longest = fmin(WR_LONGEST_S * line->sample_rate_hz, 0x1p61);

    const double lost = (double)(passed - stored);
    const bool is_within_limit = (double)before->time + (double)passed <= longest;
    capture->time = is_within_limit ? before->time + (int64_t)passed : before->time;
    const bool is_dated = is_dated_otherwise(line, capture, capture->time,
                                             is_counted && counts_on ? HOST_CLOCK_ERROR_S : 0);
    /* From the first datetime, so that their errors do not add up. */
    const double late =
        is_dated ? fmax(-lost, late_samples(line, line->first_dated, capture, capture->time)) : 0;
    if (!is_within_limit || (double)capture->time + late > longest) {
        return wr_fail(error, WR_BAD_INPUT, "its captures span more than 100,000 hours");
    }
    capture->time += llround(late);

    capture->retuned_hz = capture->has_centre && line->first_tuned != NULL
                              ? capture->centre_hz - line->first_tuned->centre_hz
                              : before->retuned_hz;
    const bool is_measured = is_counted && counts_on && !is_dated;
    capture->follows_break =
        lost > 0 || !counts_on || is_dated || capture->retuned_hz != before->retuned_hz;
    capture->is_time_exact = before->is_time_exact && (is_measured || !capture->follows_break) &&
                             (double)capture->time < LONGEST_EXACT_SAMPLES;
    line->counts->breaks += capture->follows_break;
    line->counts->unmeasured_breaks += capture->follows_break && !is_measured;
    line->counts->assumed_joins += !capture->follows_break && !is_measured;
    return true;
}

/* SigMF calls a capture's index absolute in one place, and relative to the dataset in another. Only
 * a relative one can lie below core:offset. */
static bool count_from_dataset(wr_sigmf_captures *captures, uint64_t *first_index, wr_error *error)
{
    *first_index = captures->items[0].first_sample >= *first_index ? *first_index : 0;
    for (size_t i = 1; i < captures->count; i++) {
        if (captures->items[i].first_sample < captures->items[i - 1].first_sample) {
            return wr_fail(error, WR_BAD_INPUT,
                           "a capture at sample %" PRIu64 " follows one at %" PRIu64
                           "; expected them in the order of core:sample_start",
                           captures->items[i].first_sample, captures->items[i - 1].first_sample);
        }
    }
    for (size_t i = 0; i < captures->count; i++) {
        captures->items[i].first_sample -= *first_index;
    }
    return true;
}

/* Samples that come before the first capture are taken to lead into it. */
static bool cover_first_sample(wr_sigmf_captures *captures, wr_error *error)
{
    const wr_sigmf_capture first = captures->items[0];
    if (captures->count == 1 && first.header_bytes == 0) {
        captures->items[0].first_sample = 0;
    } else if (first.first_sample > 0) {
        if (!WR_PUSH(*captures, first)) {
            return wr_fail_memory(error);
        }
        memmove(captures->items + 1, captures->items, (captures->count - 1) * sizeof first);
        captures->items[0] = (wr_sigmf_capture){
            .global_index = first.global_index - first.first_sample,
            .has_global_index = first.has_global_index,
        };
    }
    return true;
}

bool wr_captures_place(wr_sigmf_captures *captures, uint64_t first_index, double sample_rate_hz,
                       wr_break_counts *counts, wr_error *error)
{
    *counts = (wr_break_counts){0};
    if (captures->count == 0 && !WR_PUSH(*captures, (wr_sigmf_capture){0})) {
        return wr_fail_memory(error);
    }
    if (!count_from_dataset(captures, &first_index, error) ||
        !cover_first_sample(captures, error)) {
        return false;
    }
    time_line line = {.sample_rate_hz = sample_rate_hz, .counts = counts};
    captures->items[0].is_time_exact = true;
    for (size_t i = 0; i < captures->count; i++) {
        wr_sigmf_capture *capture = &captures->items[i];
        if (i > 0 && !place(&line, capture, first_index, error)) {
            return false;
        }
        if (capture->datetime.resolution_s > 0) {
            line.first_dated = line.first_dated != NULL ? line.first_dated : capture;
            line.last_dated = capture;
        }
        if (capture->has_centre && line.first_tuned == NULL) {
            line.first_tuned = capture;
        }
    }
    return true;
}
