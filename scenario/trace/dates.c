#include "scenario/trace/dates.h"

#include <stdint.h>

/* Without a header the length is only a guess, and may be the clock beside a date. */
static bool holds_other_clocks(const wr_trace_columns *columns, size_t index)
{
    const wr_column *length = &columns->roles[WR_COLUMN_LENGTH];
    const bool is_guessed =
        columns->header.line == 0 && length->exists && !length->is_chosen && length->index == index;
    return columns->survey.columns[index].times_of_day > 0 &&
           (is_guessed || !wr_column_has_role(columns, index));
}

/* Serial numbers can pass for compact dates, though hardly in every row. */
static bool holds_other_dates(const wr_trace_columns *columns, size_t index)
{
    const wr_column_survey *held = &columns->survey.columns[index];
    return held->has_several_dates && (held->compact == 0 || held->dated == held->filled) &&
           !wr_column_has_role(columns, index);
}

static bool holds_meridiems(const wr_trace_columns *columns, size_t index)
{
    const wr_column_survey *held = &columns->survey.columns[index];
    return held->meridiems > 0 && held->meridiems == held->filled;
}

/* A bare clock could be a call's length, so its name must vouch for it. */
static bool take_only_clock(wr_trace_columns *columns)
{
    size_t index = 0;
    while (!holds_other_clocks(columns, index)) {
        index++;
    }
    const wr_column_meaning name = wr_header_meaning(&columns->header, index);
    if (name.hints_at_end || (columns->survey.columns[index].dated == 0 && !name.hints_at_start)) {
        return false;
    }
    columns->roles[WR_COLUMN_DATE] = columns->roles[WR_COLUMN_TIME];
    columns->roles[WR_COLUMN_TIME] = wr_column_at(columns, index);
    return true;
}

static bool check_dates_have_clocks(wr_trace_columns *columns, wr_error *error)
{
    const wr_column time = columns->roles[WR_COLUMN_TIME];
    const wr_column_survey *held = &columns->survey.columns[time.index];
    const wr_column_meaning name = wr_header_meaning(&columns->header, time.index);
    const wr_column_choice *choices = columns->layout->columns;
    const bool is_time_chosen = choices[WR_COLUMN_TIME].by != WR_COLUMN_AUTO;
    const bool is_called_date =
        (name.says_date && !name.says_time) || (time.is_chosen && !is_time_chosen);
    const bool is_date_alone = held->times_of_day == 0;
    /* One damaged cell must not hide that the others are dates. */
    if (2 * held->dated <= held->filled || (time.has_unit && held->compact > 0) ||
        (is_time_chosen && choices[WR_COLUMN_DATE].by == WR_COLUMN_NONE) ||
        !(is_date_alone || (is_called_date && held->near_midnight == held->dated))) {
        return true;
    }
    wr_error clocks = {0};
    const size_t count = wr_columns_list(columns, holds_other_clocks, &clocks);
    if ((count == 0 && !(is_date_alone && is_called_date)) ||
        (count == 1 && is_date_alone && is_called_date && !is_time_chosen &&
         take_only_clock(columns))) {
        return true;
    }
    const wr_column_label label = wr_header_label(&columns->header, time.index);
    return wr_fail(error, WR_BAD_INPUT,
                   "column %s seems to hold dates without a time of day; set time_column to the "
                   "column with the clock%s%s%s, and date_column to %s. If it does hold the times, "
                   "set time_column to it and date_column to none",
                   label.text, count > 0 ? " (" : "", clocks.message, count > 0 ? ")" : "",
                   label.text);
}

static bool check_clocks_have_dates(const wr_trace_columns *columns, wr_error *error)
{
    const size_t time = columns->roles[WR_COLUMN_TIME].index;
    const wr_column_survey *held = &columns->survey.columns[time];
    wr_error dates = {0};
    /* Spreadsheets and databases give a bare clock a date of 1970 or before, in every row. */
    const bool has_own_dates =
        held->dated > 0 && (held->has_several_dates || held->first_date.days[WR_DATES_MDY] > 0 ||
                            held->first_date.days[WR_DATES_DMY] > 0);
    return held->clocks == 0 || has_own_dates || columns->roles[WR_COLUMN_DATE].exists ||
           columns->layout->columns[WR_COLUMN_DATE].by == WR_COLUMN_NONE ||
           wr_columns_list(columns, holds_other_dates, &dates) == 0 ||
           wr_fail(error, WR_BAD_INPUT,
                   "column %s has no dates, and the calls seem to span several days; set "
                   "date_column to the column with the date (%s), or to none",
                   wr_header_label(&columns->header, time).text, dates.message);
}

static bool check_meridiems(const wr_trace_columns *columns, wr_error *error)
{
    const size_t time = columns->roles[WR_COLUMN_TIME].index;
    const wr_column_survey *held = &columns->survey.columns[time];
    for (size_t i = 0; held->clocks > 0 && !held->tells_afternoon && i < columns->survey.width;
         i++) {
        if (holds_meridiems(columns, i)) {
            return wr_fail(error, WR_BAD_INPUT,
                           "AM and PM stand apart in column %s; expected them after the clock, as "
                           "in 1:23:00 PM",
                           wr_header_label(&columns->header, i).text);
        }
    }
    return true;
}

bool wr_dates_pair_with_clocks(wr_trace_columns *columns, wr_error *error)
{
    return check_dates_have_clocks(columns, error) && check_clocks_have_dates(columns, error) &&
           check_meridiems(columns, error);
}

/* Over the columns whose dates are read. SIZE_MAX for an order that no row rules out. */
static bool gather_objections(const wr_trace_columns *columns, size_t against[WR_DATE_ORDERS])
{
    const wr_column_survey *times = &columns->survey.columns[columns->roles[WR_COLUMN_TIME].index];
    bool are_all_dotted = true;
    for (size_t role = 0; role < WR_COLUMN_ROLES; role++) {
        const wr_column *column = &columns->roles[role];
        const wr_column_survey *held = &columns->survey.columns[column->index];
        const bool is_unread = role == WR_COLUMN_DATE
                                   ? !column->is_chosen && times->has_several_dates
                                   : held->compact == held->dated;
        if (role == WR_COLUMN_LENGTH || !column->exists || is_unread) {
            continue;
        }
        are_all_dotted &= !held->has_undotted;
        for (size_t order = WR_DATES_DMY; order < WR_DATE_ORDERS; order++) {
            const size_t line = held->line_against[order];
            against[order] = line != 0 && line < against[order] ? line : against[order];
        }
    }
    return are_all_dotted;
}

/* Where rows contradict each other, the order that holds longest is taken, and then fails. */
wr_settled_order wr_dates_settle_order(const wr_trace_columns *columns)
{
    if (columns->layout->date_order != WR_DATES_AUTO) {
        return (wr_settled_order){columns->layout->date_order, 0};
    }
    size_t against[WR_DATE_ORDERS] = {0, SIZE_MAX, SIZE_MAX, SIZE_MAX};
    if (gather_objections(columns, against) && against[WR_DATES_DMY] == SIZE_MAX) {
        return (wr_settled_order){WR_DATES_DMY, 0};
    }
    wr_settled_order best = {WR_DATES_AUTO, 0};
    for (wr_date_order order = WR_DATES_DMY; order <= WR_DATES_YMD; order++) {
        if (against[order] > against[best.order]) {
            best = (wr_settled_order){order, against[best.order]};
        } else if (against[order] > best.line) {
            best.line = against[order];
        }
    }
    return best.line == SIZE_MAX ? (wr_settled_order){WR_DATES_AUTO, 0} : best;
}
