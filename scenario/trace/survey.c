#include "scenario/trace/survey.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

#include "scenario/trace/cells.h"

static void note_order(wr_column_survey *column, const wr_timestamp *stamp, size_t line)
{
    if (stamp->days[WR_DATES_AUTO] != WR_NO_DAY) {
        return;
    }
    column->has_undotted |= !stamp->is_dotted;
    for (wr_date_order order = WR_DATES_DMY; order <= WR_DATES_YMD; order++) {
        if (stamp->days[order] == WR_NO_DAY && column->line_against[order] == 0) {
            column->line_against[order] = line;
        }
    }
}

static void note_date(wr_column_survey *column, const wr_timestamp *stamp, size_t line)
{
    if (column->dated++ == 0) {
        column->first_date = *stamp;
    }
    const wr_timestamp *first = &column->first_date;
    column->compact += stamp->is_compact && !stamp->has_clock;
    column->near_midnight += fmod(stamp->clock_s, 3600) == 0 &&
                             fabs(remainder(stamp->clock_s - first->clock_s, WR_DAY_S)) <= 3600;
    column->has_several_dates |= memcmp(stamp->days, first->days, sizeof first->days) != 0;
    note_order(column, stamp, line);
}

static void note_cell(wr_column_survey *column, const char *text, size_t line)
{
    const wr_timestamp stamp = wr_cell_parse(text, 1).stamp;
    column->filled += *text != '\0';
    column->meridiems += strcasecmp(text, "am") == 0 || strcasecmp(text, "pm") == 0;
    column->clocks += stamp.has_clock;
    column->times_of_day += stamp.has_clock && (stamp.clock_s != 0 || !stamp.has_date);
    column->tells_afternoon |= stamp.has_meridiem || stamp.clock_s >= 13 * 3600;
    if (wr_timestamp_has_day(&stamp)) {
        note_date(column, &stamp, line);
    }
}

bool wr_trace_survey_take(wr_trace_survey *survey, const wr_trace_header *header, size_t *line,
                          wr_error *error)
{
    char *copy = strdup(header->body);
    if (copy == NULL) {
        return wr_fail_memory(error);
    }
    wr_trace_rows rows = {copy, header->delimiter, .next_line = header->line + 1};
    bool is_sound = true;
    while ((is_sound = wr_trace_rows_next(&rows, error)) && rows.row.count > 0) {
        if (survey->first_line == 0) {
            survey->first_line = rows.line;
            survey->first_width = rows.row.count;
        }
        survey->width = rows.row.count > survey->width ? rows.row.count : survey->width;
        for (size_t i = 0; i < rows.row.count; i++) {
            note_cell(&survey->columns[i], rows.row.cells[i], rows.line);
        }
    }
    *line = rows.line;
    free(copy);
    return is_sound;
}
