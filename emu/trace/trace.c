#include "emu/trace/trace.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "emu/trace/cells.h"
#include "emu/trace/columns.h"
#include "util/text.h"
#include "util/units.h"

enum { MAX_TRACE_BYTES = 1 << 30, MOST_TITLE_LINES = 20 };

typedef struct {
    char *rest;
    size_t line;
    wr_cell_style style;
    size_t width;
    wr_column columns[WR_COLUMN_ROLES];
    size_t dated_rows;
    size_t bare_rows; /* whose time has no unit, in the cell or in the header */
} reader;

void wr_trace_free(wr_trace *trace)
{
    free(trace->calls.items);
}

static bool try_header(reader *from, const char *line, wr_error *error)
{
    char copy[8192];
    char *text = copy;
    wr_csv_row row;
    line += *line == '#';
    snprintf(copy, sizeof copy, "%.*s", (int)strcspn(line, "\n"), line);
    from->style.delimiter = wr_csv_delimiter(copy);
    from->width = wr_csv_split(&text, from->style.delimiter, &row) > 0 ? row.count : 0;
    return from->width == 0 || wr_columns_find(&row, from->columns, error);
}

static char *after_line(char *line)
{
    line += strcspn(line, "\n");
    return line + (*line == '\n');
}

/* A header may stand under a title. Without one, the columns are the time and the length. */
static bool find_columns(reader *from, wr_error *error)
{
    const char *first_data = NULL;
    for (char *line = from->rest; from->line <= MOST_TITLE_LINES && *line != '\0';) {
        if (!try_header(from, line, error)) {
            return false;
        }
        first_data = first_data == NULL && *line != '#' && *line != '\n' ? line : first_data;
        line = after_line(line);
        from->line++;
        if (from->columns[WR_COLUMN_TIME].exists) {
            from->rest = line;
            return true;
        }
    }
    const char delimiter = wr_csv_delimiter(first_data != NULL ? first_data : "");
    *from = (reader){from->rest, .line = 1,
                     .style.delimiter = (char)(delimiter != '\0' ? delimiter : ','), .width = 2};
    from->columns[WR_COLUMN_TIME] = (wr_column){.exists = true, .index = 0, .unit_s = 1};
    from->columns[WR_COLUMN_LENGTH] = (wr_column){.exists = true, .index = 1, .unit_s = 1};
    return true;
}

static const char *cell_of(const reader *from, const wr_csv_row *row, wr_column_role role)
{
    const wr_column *column = &from->columns[role];
    return column->exists && column->index < row->count ? row->cells[column->index] : "";
}

/* A number too large for a time from the start is taken as seconds or milliseconds since 1970. */
static bool read_moment(reader *from, const wr_csv_row *row, wr_column_role role, double *time_s,
                        wr_cell_kind *kind, wr_error *error)
{
    const char *cell = cell_of(from, row, role);
    char dated[2 * WR_CELL_BYTES];
    *kind = wr_cell_parse(&from->style, cell, from->line, from->columns[role].unit_s, time_s);
    if (*kind != WR_CELL_DATE && from->columns[WR_COLUMN_DATE].exists) {
        snprintf(dated, sizeof dated, "%s %s", cell_of(from, row, WR_COLUMN_DATE), cell);
        *kind = wr_cell_parse(&from->style, cell = dated, from->line, 1, time_s);
    }
    if (*kind == WR_CELL_NUMBER && *time_s >= 1e9 && *time_s < 1e13) {
        *time_s /= *time_s >= 1e12 ? 1e3 : 1;
        *kind = WR_CELL_DATE;
    }
    return *kind == WR_CELL_DATE ||
           (*kind != WR_CELL_BAD && *time_s >= 0 && *time_s <= WR_LONGEST_S) ||
           wr_fail(
               error, WR_BAD_INPUT,
               "expected a time such as 12.5, 3min, 14:05:30 or 2024-05-01 14:05:30, or a header "
               "with a 'time' column, not '%.60s'",
               cell);
}

static bool read_length(reader *from, const wr_csv_row *row, wr_traced_call *call, wr_error *error)
{
    const char *length = cell_of(from, row, WR_COLUMN_LENGTH);
    const char *end = cell_of(from, row, WR_COLUMN_END);
    wr_cell_kind kind = WR_CELL_BAD;
    if (from->columns[WR_COLUMN_LENGTH].exists ? *length == '\0' : *end == '\0') {
        return true;
    }
    if (*length != '\0') {
        kind = wr_cell_parse(&from->style, length, from->line,
                             from->columns[WR_COLUMN_LENGTH].unit_s, &call->length_s);
        return ((kind == WR_CELL_NUMBER || kind == WR_CELL_SPAN) && call->length_s >= 0 &&
                call->length_s <= WR_LONGEST_S) ||
               wr_fail(error, WR_BAD_INPUT,
                       "expected a call length such as 95, 2min or 0:01:35, not '%.60s'", length);
    }
    if (!read_moment(from, row, WR_COLUMN_END, &call->length_s, &kind, error)) {
        return false;
    }
    call->length_s -= call->time_s;
    const bool is_clock = strchr(end, ':') != NULL && strpbrk(end, " T") == NULL;
    call->length_s += is_clock && call->length_s < 0 ? WR_DAY_S : 0; /* past midnight */
    return (call->length_s >= 0 && call->length_s <= WR_LONGEST_S) ||
           wr_fail(error, WR_BAD_INPUT, "expected an end after the call's start, not '%.60s'", end);
}

static bool read_row(reader *from, const wr_csv_row *row, wr_trace *trace, wr_error *error)
{
    wr_traced_call call = {.length_s = NAN};
    wr_cell_kind kind = WR_CELL_BAD;
    if (row->count > from->width) {
        return wr_fail(error, WR_BAD_INPUT,
                       "expected at most %zu cells, not %zu; with decimal commas, part the cells "
                       "with semicolons",
                       from->width, row->count);
    }
    if (!read_moment(from, row, WR_COLUMN_TIME, &call.time_s, &kind, error) ||
        !read_length(from, row, &call, error)) {
        return false;
    }
    from->dated_rows += kind == WR_CELL_DATE;
    from->bare_rows += kind == WR_CELL_NUMBER && !from->columns[WR_COLUMN_TIME].has_unit;
    if (from->dated_rows != 0 && from->dated_rows != trace->calls.count + 1) {
        return wr_fail(error, WR_BAD_INPUT, "expected a date in every row or in none");
    }
    return WR_PUSH(trace->calls, call) || wr_fail_memory(error);
}

/* A spreadsheet's errors start with the same mark, and must not pass for comments. */
static bool is_comment(const char *line)
{
    static const char *const ERRORS[] = {"#DIV/0!", "#N/A",  "#NAME?", "#NULL!",
                                         "#NUM!",   "#REF!", "#VALUE!"};
    for (size_t i = 0; i < WR_COUNT_OF(ERRORS); i++) {
        if (strncmp(line, ERRORS[i], strlen(ERRORS[i])) == 0) {
            return false;
        }
    }
    return *line == '#';
}

static bool read_rows(reader *from, wr_trace *trace, wr_error *error)
{
    wr_csv_row row;
    for (size_t lines = 1; *from->rest != '\0'; from->line += lines) {
        if (is_comment(from->rest)) {
            from->rest = after_line(from->rest);
            lines = 1;
        } else if ((lines = wr_csv_split(&from->rest, from->style.delimiter, &row)) == 0) {
            return wr_fail(error, WR_BAD_INPUT, "expected a closing quote, and at most %d cells",
                           WR_CSV_MAX_CELLS);
        } else if (row.count > 0 && !read_row(from, &row, trace, error)) {
            return false;
        }
    }
    return wr_cell_style_is_clear(&from->style, &from->line, error);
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
static bool could_be_day_numbers(const reader *from, const wr_trace *trace)
{
    const double first = trace->calls.items[0].time_s;
    const double last = trace->calls.items[trace->calls.count - 1].time_s;
    return from->bare_rows == trace->calls.count && first > 36526 && last < 54789 &&
           last - first <= 366;
}

bool wr_trace_read(wr_trace *trace, const char *path, wr_error *error)
{
    char *text = wr_text_read(path, MAX_TRACE_BYTES, error);
    if (text == NULL) {
        return false;
    }
    reader from = {.rest = text, .line = 1};
    const bool was_read = find_columns(&from, error) && read_rows(&from, trace, error);
    free(text);
    if (!was_read) {
        return wr_fail_within(error, "%s:%zu", path, from.line);
    }
    if (trace->calls.count == 0) {
        return wr_fail(error, WR_BAD_INPUT,
                       "%s: expected rows of a time and, optionally, a length; there are none",
                       path);
    }
    finish(trace, from.dated_rows > 0);
    return !could_be_day_numbers(&from, trace) ||
           wr_fail(error, WR_BAD_INPUT,
                   "%s: the times could be seconds or a spreadsheet's day numbers; name the column "
                   "time_s, or save them as dates such as 2024-05-01 14:05:30",
                   path);
}
