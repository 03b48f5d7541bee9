#include "scenario/trace/row_reader.h"

#include <math.h>
#include <string.h>

#include "util/text.h"
#include "util/units.h"

/* A call's start or end. */
typedef struct {
    wr_csv_cell cell;
    bool is_dated;
    double time_s;
} moment;

static const char *text_of(const wr_call_reader *from, wr_column_role role)
{
    const wr_column *column = &from->columns->roles[role];
    return column->exists ? wr_trace_cell(&from->rows.row, column->index) : "";
}

static wr_column_label label_of(const wr_call_reader *from, wr_column_role role)
{
    return wr_header_label(&from->columns->header, from->columns->roles[role].index);
}

static const char *hint_for(const char *text, wr_column_role role)
{
    if (text[strspn(text, "0123456789., '")] == '\0' && strpbrk(text, "., '") != NULL &&
        wr_cell_parse(text, 1).kind == WR_CELL_BAD) {
        return "; write numbers without thousands marks";
    }
    return role == WR_COLUMN_END || role == WR_COLUMN_LENGTH
               ? "; where it is not known, leave the cell empty"
               : "";
}

static bool fail_expected(const wr_call_reader *from, wr_column_role role, const char *what,
                          wr_error *error)
{
    const char *text = text_of(from, role);
    if (*text == '\0') {
        return wr_fail(error, WR_BAD_INPUT, "column %s is empty; fill it in, or delete the row",
                       label_of(from, role).text);
    }
    return wr_fail(error, WR_BAD_INPUT, "expected %s in column %s, not '%.60s'%s", what,
                   label_of(from, role).text, text, hint_for(text, role));
}

static bool fail_open_order(const char *text, const wr_timestamp *stamp, wr_error *error)
{
    wr_fail(error, WR_BAD_INPUT,
            "no row settles the order of day, month and year in '%.60s'; set date_order to", text);
    const char *joint = " ";
    for (size_t order = WR_DATES_DMY; order < WR_DATE_ORDERS; order++) {
        if (stamp->days[order] != WR_NO_DAY) {
            wr_text_append(error->message, sizeof error->message, "%s%s", joint,
                           wr_date_order_names[order]);
            joint = " or ";
        }
    }
    return false;
}

static bool read_day(const wr_call_reader *from, const char *text, const wr_timestamp *stamp,
                     int32_t *day, wr_error *error)
{
    const wr_settled_order dates = from->dates;
    *day = stamp->days[dates.order];
    if (*day != WR_NO_DAY) {
        return true;
    }
    if (!wr_timestamp_has_day(stamp)) {
        return wr_fail(error, WR_BAD_INPUT, "the calendar has no such day as '%.60s'; correct it",
                       text);
    }
    if (dates.order == WR_DATES_AUTO) {
        return fail_open_order(text, stamp, error);
    }
    return dates.line == 0
               ? wr_fail(error, WR_BAD_INPUT,
                         "'%.60s' is no date in the order %s; correct it, or set date_order to "
                         "another",
                         text, wr_date_order_names[dates.order])
               : wr_fail(error, WR_BAD_INPUT,
                         "'%.60s' is no date in the order %s, which line %zu calls for; write all "
                         "dates in one order",
                         text, wr_date_order_names[dates.order], dates.line);
}

/* 1:35 has two readings, unless a date, AM or PM, a zone or the column's unit picks one. */
static bool read_clock(const wr_call_reader *from, wr_column_role role, const wr_timestamp *stamp,
                       double *clock_s, wr_error *error)
{
    const double unit_s = from->columns->roles[role].unit_s;
    const bool is_time_of_day =
        stamp->has_date || stamp->has_meridiem || stamp->has_zone ||
        (role != WR_COLUMN_LENGTH && from->columns->roles[WR_COLUMN_DATE].exists) ||
        (role == WR_COLUMN_END && from->dated_rows > 0);
    const bool is_clear = stamp->has_seconds || is_time_of_day || unit_s == 3600;
    *clock_s = is_clear ? stamp->clock_s : stamp->clock_s / 60;
    if (stamp->unknown_zone != NULL) {
        return wr_fail(
            error, WR_BAD_INPUT,
            "'%.30s' is not a known time zone; expected UTC, or an offset such as +02:00",
            stamp->unknown_zone);
    }
    return is_clear || unit_s == 60 ||
           wr_fail(error, WR_BAD_INPUT,
                   "'%.60s' could be hours and minutes, or minutes and seconds; write H:MM:SS, or "
                   "put (hh:mm) or (mm:ss) after the column's name",
                   text_of(from, role));
}

static bool read_date_column(const wr_call_reader *from, int32_t *day, wr_error *error)
{
    const char *text = text_of(from, WR_COLUMN_DATE);
    const wr_timestamp stamp = wr_cell_parse(text, 1).stamp;
    return stamp.has_date ? read_day(from, text, &stamp, day, error)
                          : fail_expected(from, WR_COLUMN_DATE, "a date such as 2024-05-01", error);
}

/* Spreadsheets and databases give a bare clock a date of 1970 or before. */
static bool add_date(const wr_call_reader *from, wr_column_role role, moment *at, wr_error *error)
{
    const wr_timestamp *stamp = &at->cell.stamp;
    const bool has_own = at->cell.kind == WR_CELL_TIMESTAMP && stamp->has_date;
    const bool has_column = from->columns->roles[WR_COLUMN_DATE].exists;
    int32_t day = 0;
    if ((has_own && !read_day(from, text_of(from, role), stamp, &day, error)) ||
        (has_column && day <= 0 && !read_date_column(from, &day, error))) {
        return false;
    }
    at->is_dated = has_own || has_column;
    at->time_s += (double)day * WR_DAY_S - stamp->zone_s;
    return at->is_dated || !stamp->has_zone || role == WR_COLUMN_END ||
           fail_expected(from, role, "a date before a time with a zone", error);
}

static bool read_moment(wr_call_reader *from, wr_column_role role, moment *at, wr_error *error)
{
    const wr_column *column = &from->columns->roles[role];
    const char *text = text_of(from, role);
    *at = (moment){.cell = wr_cell_parse(text, column->unit_s)};
    if (at->cell.kind == WR_CELL_TIMESTAMP) {
        if (!at->cell.stamp.has_clock) {
            return fail_expected(from, role, "a time of day after the date", error);
        }
        return read_clock(from, role, &at->cell.stamp, &at->time_s, error) &&
               add_date(from, role, at, error);
    }
    at->time_s = at->cell.value_s;
    if (at->cell.kind == WR_CELL_BAD || at->time_s < 0 || at->time_s > WR_LONGEST_S) {
        return fail_expected(from, role,
                             "a time such as 12.5, 3min, 14:05:30 or 2024-05-01 14:05:30", error);
    }
    /* Beside a date, 1405 is as likely a clock as a number of seconds. */
    if (from->columns->roles[WR_COLUMN_DATE].exists &&
        ((at->cell.kind == WR_CELL_NUMBER && !column->has_unit) || at->time_s > WR_DAY_S)) {
        return fail_expected(from, role, "a time of day such as 14:05:30, to go with the date,",
                             error);
    }
    wr_cell_style_note(&from->style, text, from->rows.line);
    return add_date(from, role, at, error);
}

static bool read_length(wr_call_reader *from, double *length_s, wr_error *error)
{
    const char *text = text_of(from, WR_COLUMN_LENGTH);
    const wr_csv_cell cell = wr_cell_parse(text, from->columns->roles[WR_COLUMN_LENGTH].unit_s);
    const wr_timestamp *stamp = &cell.stamp;
    const bool is_clock = cell.kind == WR_CELL_TIMESTAMP && !stamp->has_date &&
                          !stamp->has_meridiem && !stamp->has_zone && stamp->unknown_zone == NULL;
    *length_s = cell.value_s;
    if (is_clock && !read_clock(from, WR_COLUMN_LENGTH, stamp, length_s, error)) {
        return false;
    }
    wr_cell_style_note(&from->style, text, from->rows.line);
    return ((is_clock || cell.kind == WR_CELL_NUMBER || cell.kind == WR_CELL_SPAN) &&
            *length_s >= 0 && *length_s <= WR_LONGEST_S) ||
           fail_expected(from, WR_COLUMN_LENGTH, "a call length such as 95, 2min or 0:01:35",
                         error);
}

/* Leaves the day as it is where the trace gives none. */
static bool read_end_date(const wr_call_reader *from, int32_t *day, wr_error *error)
{
    const wr_column *column = &from->columns->end_date;
    const char *text = column->exists ? wr_trace_cell(&from->rows.row, column->index) : "";
    if (*text == '\0') {
        return true;
    }
    const wr_timestamp stamp = wr_cell_parse(text, 1).stamp;
    return stamp.has_date
               ? read_day(from, text, &stamp, day, error)
               : wr_fail(error, WR_BAD_INPUT,
                         "expected a date such as 2024-05-01 in column %s, not '%.60s'",
                         wr_header_label(&from->columns->header, column->index).text, text);
}

/* An end with no date is on the start's day, or up to 12 hours later on the next. */
static bool read_end(wr_call_reader *from, const moment *start, double *length_s, wr_error *error)
{
    moment end;
    if (!read_moment(from, WR_COLUMN_END, &end, error)) {
        return false;
    }
    const wr_timestamp *began = &start->cell.stamp;
    const wr_timestamp *ended = &end.cell.stamp;
    const bool is_clock =
        ended->has_clock && (!ended->has_date || ended->days[from->dates.order] <= 0);
    int32_t day = WR_NO_DAY;
    *length_s = end.time_s - start->time_s;
    if (is_clock && start->is_dated && began->has_clock) {
        if (!read_end_date(from, &day, error)) {
            return false;
        }
        const double clock_s = ended->clock_s - (ended->has_zone ? ended->zone_s : began->zone_s);
        *length_s = day != WR_NO_DAY ? (double)day * WR_DAY_S + clock_s - start->time_s
                                     : clock_s - (began->clock_s - began->zone_s);
    }
    const bool is_undated = is_clock && day == WR_NO_DAY;
    *length_s += is_undated && *length_s <= -WR_DAY_S / 2.0 ? WR_DAY_S : 0;
    return (*length_s >= 0 && *length_s <= WR_LONGEST_S) ||
           fail_expected(from, WR_COLUMN_END,
                         is_undated ? "an end after the call's start (with its date, if that is "
                                      "the next day and over 12 hours later)"
                                    : "an end after the call's start",
                         error);
}

static bool check_width(const wr_call_reader *from, wr_error *error)
{
    const wr_trace_columns *columns = from->columns;
    return from->rows.row.count <= columns->most_cells ||
           wr_fail(error, WR_BAD_INPUT, "expected at most %zu cells, %s, not %zu; %s",
                   columns->most_cells,
                   columns->header.line != 0 ? "as in the header" : "a time and a length",
                   from->rows.row.count,
                   columns->header.delimiter == ','
                       ? "put quotes around a cell that holds a comma, even a decimal one"
                       : "give every column a name in a header");
}

bool wr_call_read(wr_call_reader *from, wr_traced_call *call, wr_error *error)
{
    moment start;
    if (!check_width(from, error) || !read_moment(from, WR_COLUMN_TIME, &start, error)) {
        return false;
    }
    from->dated_rows += start.is_dated;
    from->undated_rows += !start.is_dated;
    from->bare_rows +=
        start.cell.kind == WR_CELL_NUMBER && !from->columns->roles[WR_COLUMN_TIME].has_unit;
    if (from->dated_rows != 0 && from->undated_rows != 0) {
        return wr_fail(error, WR_BAD_INPUT, "expected a date in every row or in none");
    }
    *call = (wr_traced_call){start.time_s, NAN};
    if (*text_of(from, WR_COLUMN_LENGTH) != '\0') {
        return read_length(from, &call->length_s, error);
    }
    return *text_of(from, WR_COLUMN_END) == '\0' || read_end(from, &start, &call->length_s, error);
}
