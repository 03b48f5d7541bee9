#include "scenario/trace/trace.h"

#include <math.h>
#include <stdlib.h>

#include "scenario/trace/row_reader.h"
#include "util/text.h"

enum { MAX_TRACE_BYTES = 1 << 30 };

void wr_trace_free(wr_trace *trace)
{
    free(trace->calls.items);
}

static bool find_columns(wr_trace_columns *columns, char *text, size_t *line, wr_error *error)
{
    wr_header_find(&columns->header, text, columns->layout);
    if (!wr_trace_survey_take(&columns->survey, &columns->header, line, error)) {
        return false;
    }
    const size_t first_line = columns->survey.first_line;
    *line = columns->header.line != 0 ? columns->header.line : first_line != 0 ? first_line : 1;
    if (first_line == 0) {
        return wr_fail(error, WR_BAD_INPUT,
                       "expected rows of a time and, optionally, a length; there are none");
    }
    return wr_columns_assign(columns, error) && wr_dates_pair_with_clocks(columns, error);
}

static bool read_calls(wr_call_reader *from, wr_trace *trace, wr_error *error)
{
    while (wr_trace_rows_next(&from->rows, error)) {
        wr_traced_call call;
        if (from->rows.row.count == 0) {
            return wr_cell_style_is_clear(&from->style, &from->rows.line, error);
        }
        if (!wr_call_read(from, &call, error)) {
            return false;
        }
        if (isnan(call.length_s) && trace->line_without_length == 0) {
            trace->line_without_length = from->rows.line;
        }
        if (!WR_PUSH(trace->calls, call)) {
            return wr_fail_memory(error);
        }
    }
    return false;
}

static int by_time(const void *left, const void *right)
{
    const wr_traced_call *a = left;
    const wr_traced_call *b = right;
    if (a->time_s != b->time_s) {
        return a->time_s < b->time_s ? -1 : 1;
    }
    /* qsort() is not stable, so equal times need an order of their own. */
    return (fmax(a->length_s, -1) > fmax(b->length_s, -1)) -
           (fmax(a->length_s, -1) < fmax(b->length_s, -1));
}

/* Dated rows count from the midnight before the first of them. */
static void finish(wr_trace *trace, bool is_dated)
{
    wr_traced_call *calls = trace->calls.items;
    qsort(calls, trace->calls.count, sizeof *calls, by_time);
    const double origin_s = is_dated ? floor(calls[0].time_s / WR_DAY_S) * WR_DAY_S : 0;
    double lengths_s = 0;
    for (size_t i = 0; i < trace->calls.count; i++) {
        calls[i].time_s -= origin_s;
        lengths_s += calls[i].length_s;
    }
    trace->mean_length_s =
        isnan(lengths_s) ? 0 : fmax(lengths_s / (double)trace->calls.count, 1e-6);
}

/* Spreadsheets count dates in days from 1900: these lie within a year, between 2000 and 2050. */
static bool could_be_day_numbers(const wr_call_reader *from, const wr_trace *trace)
{
    const double first = trace->calls.items[0].time_s;
    const double last = trace->calls.items[trace->calls.count - 1].time_s;
    return from->bare_rows == trace->calls.count && first > 36526 && last < 54789 &&
           last - first <= 366;
}

static bool read_text(wr_trace *trace, wr_trace_columns *columns, char *text, size_t *line,
                      wr_error *error)
{
    if (!find_columns(columns, text, line, error)) {
        return false;
    }
    const wr_trace_header *header = &columns->header;
    wr_call_reader from = {columns, wr_dates_settle_order(columns),
                           .rows = {header->body, header->delimiter, .next_line = header->line + 1},
                           .style.delimiter = header->delimiter};
    if (!read_calls(&from, trace, error)) {
        *line = from.rows.line;
        return false;
    }
    finish(trace, from.dated_rows > 0);
    return !could_be_day_numbers(&from, trace) ||
           wr_fail(error, WR_BAD_INPUT,
                   "the times could be seconds or a spreadsheet's day numbers; name the column "
                   "time_s, or save them as dates such as 2024-05-01 14:05:30");
}

bool wr_trace_read(wr_trace *trace, const char *path, const wr_trace_layout *layout,
                   wr_error *error)
{
    char *text = wr_text_read(path, MAX_TRACE_BYTES, error);
    if (text == NULL) {
        return false;
    }
    wr_trace_columns *columns = calloc(1, sizeof *columns);
    if (columns == NULL) {
        free(text);
        return wr_fail_memory(error);
    }
    columns->layout = layout;
    size_t line = 1;
    const bool was_read = read_text(trace, columns, text, &line, error);
    free(columns);
    free(text);
    return was_read || wr_fail_within(error, "%s:%zu", path, line);
}
