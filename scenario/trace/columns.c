#include "scenario/trace/columns.h"

#include "util/text.h"

enum { MOST_LISTED = 10 };

static const char *const KEYS[WR_COLUMN_ROLES] = {"date_column", "time_column", "end_column",
                                                  "length_column"};

static size_t width_of(const wr_trace_columns *columns)
{
    return columns->header.line != 0 ? columns->header.names.count : columns->survey.width;
}

wr_column wr_column_at(const wr_trace_columns *columns, size_t index)
{
    const double unit_s = wr_header_meaning(&columns->header, index).unit_s;
    return (wr_column){
        .exists = true, .has_unit = unit_s > 0, .index = index, .unit_s = unit_s > 0 ? unit_s : 1};
}

bool wr_column_has_role(const wr_trace_columns *columns, size_t index)
{
    bool has_role = false;
    for (size_t role = 0; role < WR_COLUMN_ROLES; role++) {
        has_role |= columns->roles[role].exists && columns->roles[role].index == index;
    }
    return has_role;
}

size_t wr_columns_list(const wr_trace_columns *columns, wr_column_test *test, wr_error *error)
{
    size_t count = 0;
    for (size_t i = 0; i < width_of(columns); i++) {
        if (test(columns, i) && count++ <= MOST_LISTED) {
            wr_text_append(error->message, sizeof error->message, "%s%s", count > 1 ? ", " : "",
                           count > MOST_LISTED ? "..." : wr_header_label(&columns->header, i).text);
        }
    }
    return count;
}

static bool is_any(const wr_trace_columns *columns, size_t index)
{
    return index < width_of(columns);
}

static bool holds_clocks(const wr_trace_columns *columns, size_t index)
{
    return columns->survey.columns[index].times_of_day > 0;
}

static bool fail_unknown_name(const wr_trace_columns *columns, size_t role, wr_error *error)
{
    const char *name = columns->layout->columns[role].name;
    const wr_csv_row *names = &columns->header.names;
    if (columns->header.line == 0) {
        return wr_fail(error, WR_BAD_INPUT,
                       "%s is '%s', but the trace has no header; give the column's number",
                       KEYS[role], name);
    }
    wr_fail(error, WR_BAD_INPUT, "%s is '%s', but no column has that name; ", KEYS[role], name);
    for (size_t i = 0; i < names->count; i++) {
        if (wr_text_distance(name, names->cells[i]) <= 2) {
            wr_text_append(error->message, sizeof error->message, "did you mean %s?",
                           wr_header_label(&columns->header, i).text);
            return false;
        }
    }
    wr_text_append(error->message, sizeof error->message, "expected one of ");
    wr_columns_list(columns, is_any, error);
    return false;
}

static bool assign_chosen(wr_trace_columns *columns, size_t role, wr_error *error)
{
    const wr_column_choice *choice = &columns->layout->columns[role];
    if (!wr_column_is_chosen(choice)) {
        return true;
    }
    const size_t index = choice->by == WR_COLUMN_BY_NUMBER
                             ? choice->number - 1
                             : wr_header_index(&columns->header, choice->name);
    if (choice->by == WR_COLUMN_BY_NAME && index == columns->header.names.count) {
        return fail_unknown_name(columns, role, error);
    }
    if (index >= width_of(columns)) {
        return wr_fail(error, WR_BAD_INPUT, "%s is %u, but the last column is %zu", KEYS[role],
                       choice->number, width_of(columns));
    }
    if (wr_column_has_role(columns, index)) {
        return wr_fail(error, WR_BAD_INPUT,
                       "%s names column %s, as another key does; give each a column of its own",
                       KEYS[role], wr_header_label(&columns->header, index).text);
    }
    columns->roles[role] = wr_column_at(columns, index);
    columns->roles[role].is_chosen = true;
    return true;
}

/* The length and the end say the same, so to set either key settles both. */
static bool is_left_open(const wr_trace_columns *columns, int role)
{
    const wr_column_choice *choices = columns->layout->columns;
    const bool is_settled_by_other =
        (role == WR_COLUMN_END && choices[WR_COLUMN_LENGTH].by != WR_COLUMN_AUTO) ||
        (role == WR_COLUMN_LENGTH && columns->roles[WR_COLUMN_END].is_chosen);
    return choices[role].by == WR_COLUMN_AUTO && !is_settled_by_other;
}

static void assign_by_names(wr_trace_columns *columns)
{
    for (size_t i = 0; i < columns->header.names.count; i++) {
        const int role = wr_header_meaning(&columns->header, i).role;
        if (role != WR_NO_ROLE && is_left_open(columns, role) && !columns->roles[role].exists &&
            !wr_column_has_role(columns, i)) {
            columns->roles[role] = wr_column_at(columns, i);
        }
    }
    if (!columns->roles[WR_COLUMN_TIME].exists) {
        columns->roles[WR_COLUMN_TIME] = columns->roles[WR_COLUMN_DATE];
        columns->roles[WR_COLUMN_DATE] = (wr_column){0};
    }
}

/* Without a header, one or two columns are the time and the length. */
static void assign_by_places(wr_trace_columns *columns)
{
    if (!columns->roles[WR_COLUMN_TIME].exists && !wr_column_has_role(columns, 0)) {
        columns->roles[WR_COLUMN_TIME] = wr_column_at(columns, 0);
        columns->most_cells = 2;
    }
    if (columns->most_cells == 2 && is_left_open(columns, WR_COLUMN_LENGTH) &&
        !wr_column_has_role(columns, 1)) {
        columns->roles[WR_COLUMN_LENGTH] = wr_column_at(columns, 1);
    }
}

static void assign_end_date(wr_trace_columns *columns)
{
    for (size_t i = 0; !columns->end_date.exists && i < columns->header.names.count; i++) {
        const wr_column_meaning name = wr_header_meaning(&columns->header, i);
        if (name.says_end_date && !wr_column_has_role(columns, i)) {
            columns->end_date = wr_column_at(columns, i);
        }
    }
}

static bool fail_without_time(const wr_trace_columns *columns, wr_error *error)
{
    wr_error clocks = {0};
    wr_fail(error, WR_BAD_INPUT, "no column is named as the time; %s",
            columns->header.line != 0
                ? "set time_column to its name or number, or rename it 'time'"
                : "set time_column to its number, or add a header that calls it 'time'");
    if (wr_columns_list(columns, holds_clocks, &clocks) > 0) {
        wr_text_append(error->message, sizeof error->message, ". Columns with times: %s",
                       clocks.message);
    } else if (columns->header.line == 0 && columns->header.delimiter == ',' &&
               columns->survey.first_width <= 4) {
        wr_text_append(error->message, sizeof error->message,
                       ". If these are decimal commas, part the cells with semicolons");
    }
    return false;
}

static bool check_length(const wr_trace_columns *columns, wr_error *error)
{
    const wr_column *length = &columns->roles[WR_COLUMN_LENGTH];
    const bool is_hold =
        length->exists && wr_header_meaning(&columns->header, length->index).says_hold;
    if (!is_left_open(columns, WR_COLUMN_LENGTH) || (length->exists && !is_hold)) {
        return true;
    }
    for (size_t i = 0; i < columns->header.names.count; i++) {
        const wr_column_meaning name = wr_header_meaning(&columns->header, i);
        const bool is_rival = is_hold ? !name.says_hold && (name.hints_at_length || name.says_talk)
                                      : name.hints_at_length && !name.says_date;
        if (is_rival && !wr_column_has_role(columns, i)) {
            return wr_fail(error, WR_BAD_INPUT,
                           "is the column %s the call's length? Set length_column to the column "
                           "that is, or to none. Its numbers are seconds, unless its name has a "
                           "unit such as ms or min",
                           wr_header_label(&columns->header, i).text);
        }
    }
    return true;
}

bool wr_columns_assign(wr_trace_columns *columns, wr_error *error)
{
    for (size_t role = 0; role < WR_COLUMN_ROLES; role++) {
        if (!assign_chosen(columns, role, error)) {
            return false;
        }
    }
    columns->most_cells = width_of(columns);
    if (columns->header.line != 0) {
        assign_by_names(columns);
    } else if (columns->survey.first_width <= 2) {
        assign_by_places(columns);
    }
    if (columns->roles[WR_COLUMN_LENGTH].exists) {
        columns->roles[WR_COLUMN_END] = (wr_column){0};
    }
    assign_end_date(columns);
    return columns->roles[WR_COLUMN_TIME].exists ? check_length(columns, error)
                                                 : fail_without_time(columns, error);
}
