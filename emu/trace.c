#include "emu/trace.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

#include "emu/trace_cells.h"
#include "util/csv.h"
#include "util/text.h"
#include "util/units.h"

enum { MAX_TRACE_BYTES = 1 << 30, MOST_TITLE_LINES = 20, CELL_BYTES = 64, DAY_S = 86400 };
static const double LATEST_S = 100000 * 3600.0;

typedef struct {
    size_t index; /* WR_CSV_MAX_CELLS if there is no such column */
    double unit_s;
    bool has_unit;
} column;

typedef struct {
    char *rest;
    size_t line;
    wr_cell_style style;
    size_t width;
    column time;
    column length;
    size_t dated_rows;
    size_t bare_rows; /* whose time has no unit, in the cell or in the header */
} reader;

void wr_trace_free(wr_trace *trace)
{
    free(trace->calls.items);
}

/* Matches "time", and with a unit "time_ms", "Time (min)" or "time [s]". */
static bool names_column(const char *cell, const char *const *names, column *found)
{
    for (; *names != NULL; names++) {
        if (strncasecmp(cell, *names, strlen(*names)) == 0) {
            const char *rest = cell + strlen(*names);
            rest += strspn(rest, " _([");
            char one_unit[CELL_BYTES];
            snprintf(one_unit, sizeof one_unit, "1%.*s", (int)strcspn(rest, ")]"), rest);
            if (wr_quantity_parse(*rest != '\0' ? one_unit : "1s", WR_SECONDS, &found->unit_s)) {
                found->has_unit = *rest != '\0';
                return true;
            }
        }
    }
    return false;
}

static column find_column(const wr_csv_row *row, const char *const *names)
{
    column found = {WR_CSV_MAX_CELLS, 1, false};
    for (size_t i = 0; i < row->count && found.index == WR_CSV_MAX_CELLS; i++) {
        found.index = names_column(row->cells[i], names, &found) ? i : found.index;
    }
    return found;
}

static bool take_as_header(reader *from, const char *line, size_t length)
{
    static const char *const TIMES[] = {"time", "timestamp", "arrival", "start", NULL};
    static const char *const LENGTHS[] = {"length", "duration", "hold", NULL};
    char copy[8192];
    char *text = copy;
    wr_csv_row row;
    snprintf(copy, sizeof copy, "%.*s", (int)length, line + (*line == '#'));
    const char delimiter = wr_csv_delimiter(copy);
    if (wr_csv_split(&text, delimiter, &row) == 0 ||
        find_column(&row, TIMES).index == WR_CSV_MAX_CELLS) {
        return false;
    }
    from->style.delimiter = delimiter;
    from->width = row.count;
    from->time = find_column(&row, TIMES);
    from->length = find_column(&row, LENGTHS);
    return true;
}

static char *after_line(char *line)
{
    line += strcspn(line, "\n");
    return line + (*line == '\n');
}

/* A header may stand under a title. Without one, the columns are the time and the length. */
static void find_columns(reader *from)
{
    char *line = from->rest;
    const char *first_data = NULL;
    for (size_t number = 1; number <= MOST_TITLE_LINES && *line != '\0'; number++) {
        char *next = after_line(line);
        if (take_as_header(from, line, strcspn(line, "\n"))) {
            from->rest = next;
            from->line = number + 1;
            return;
        }
        first_data = first_data == NULL && *line != '#' && *line != '\n' ? line : first_data;
        line = next;
    }
    const char delimiter = wr_csv_delimiter(first_data != NULL ? first_data : "");
    from->style.delimiter = (char)(delimiter != '\0' ? delimiter : ',');
    from->width = 2;
    from->time = (column){0, 1, false};
    from->length = (column){1, 1, false};
}

/* A number too large for a time from the start is taken as seconds since 1970. */
static bool parse_time(reader *from, const char *cell, double *time_s)
{
    const wr_cell_kind kind =
        wr_cell_parse(&from->style, cell, from->line, from->time.unit_s, time_s);
    const bool is_dated =
        kind == WR_CELL_DATE || (kind == WR_CELL_NUMBER && *time_s >= 1e9 && *time_s < 1e10);
    from->dated_rows += is_dated;
    from->bare_rows += kind == WR_CELL_NUMBER && !from->time.has_unit;
    return is_dated || (kind != WR_CELL_BAD && *time_s >= 0 && *time_s <= LATEST_S);
}

static bool parse_length(reader *from, const char *cell, double *length_s)
{
    const wr_cell_kind kind =
        wr_cell_parse(&from->style, cell, from->line, from->length.unit_s, length_s);
    return (kind == WR_CELL_NUMBER || kind == WR_CELL_SPAN) && *length_s >= 0 &&
           *length_s <= LATEST_S;
}

static bool read_row(reader *from, const wr_csv_row *row, wr_trace *trace, wr_error *error)
{
    const char *time = from->time.index < row->count ? row->cells[from->time.index] : "";
    const char *length = from->length.index < row->count ? row->cells[from->length.index] : "";
    wr_traced_call call = {.length_s = NAN};
    if (row->count > from->width) {
        return wr_fail(error, WR_BAD_INPUT,
                       "expected at most %zu cells, not %zu; with decimal commas, part the cells "
                       "with semicolons",
                       from->width, row->count);
    }
    if (!parse_time(from, time, &call.time_s)) {
        return wr_fail(
            error, WR_BAD_INPUT,
            "expected a time from the start such as 12.5, 3min, 14:05:30 or 2024-05-01 14:05:30, "
            "or a header with a 'time' column, not '%.60s'",
            time);
    }
    if (*length != '\0' && !parse_length(from, length, &call.length_s)) {
        return wr_fail(error, WR_BAD_INPUT,
                       "expected a call length such as 95, 2min or 0:01:35, not '%.60s'", length);
    }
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
    const double origin_s = is_dated ? floor(calls[0].time_s / DAY_S) * DAY_S : 0;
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
    return from->bare_rows == trace->calls.count && from->dated_rows == 0 && first > 36526 &&
           last < 54789 && last - first <= 366;
}

bool wr_trace_read(wr_trace *trace, const char *path, wr_error *error)
{
    char *text = wr_text_read(path, MAX_TRACE_BYTES, error);
    if (text == NULL) {
        return false;
    }
    reader from = {.rest = text, .line = 1};
    find_columns(&from);
    const bool was_read = read_rows(&from, trace, error);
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
