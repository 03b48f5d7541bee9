#include "scenario/trace/rows.h"

#include <string.h>

#include "util/array.h"

/* A spreadsheet's errors start with the same mark, and must not pass for comments. */
bool wr_trace_is_comment(const char *line)
{
    static const char *const ERRORS[] = {"#DIV/0!", "#N/A",  "#NAME?", "#NULL!",
                                         "#NUM!",   "#REF!", "#VALUE!"};
    for (size_t i = 0; *line == '#' && i < WR_COUNT_OF(ERRORS); i++) {
        if (strncmp(line, ERRORS[i], strlen(ERRORS[i])) == 0) {
            return false;
        }
    }
    return *line == '#';
}

char *wr_trace_after_line(char *line)
{
    line += strcspn(line, "\n");
    return line + (*line == '\n');
}

bool wr_trace_rows_next(wr_trace_rows *rows, wr_error *error)
{
    for (rows->row.count = 0; rows->row.count == 0 && *rows->rest != '\0';) {
        size_t lines = 1;
        rows->line = rows->next_line;
        if (wr_trace_is_comment(rows->rest)) {
            rows->rest = wr_trace_after_line(rows->rest);
        } else if ((lines = wr_csv_split(&rows->rest, rows->delimiter, &rows->row)) == 0) {
            return wr_fail(error, WR_BAD_INPUT, "expected a closing quote, and at most %d cells",
                           WR_CSV_MAX_CELLS);
        }
        rows->next_line += lines;
    }
    return true;
}

const char *wr_trace_cell(const wr_csv_row *row, size_t index)
{
    return index < row->count ? row->cells[index] : "";
}
