#include "scenario/trace/header.h"

#include <stdio.h>
#include <string.h>
#include <strings.h>

#include "scenario/trace/cells.h"

enum { MOST_TITLE_LINES = 20 };

/* How well a line would do as the header. The first of the best is taken. */
enum {
    UNFIT,
    FIT_PER_CELL,                                  /* it holds nothing but text */
    FIT_BY_WORDS = WR_CSV_MAX_CELLS + 1,           /* it names a time or a date */
    FIT_PER_CHOSEN_NAME = 2 * WR_CSV_MAX_CELLS + 2 /* it has a name that the scenario gives */
};

static void split_line(wr_trace_header *header, char *line, size_t number)
{
    char *text = header->text;
    header->line = number;
    header->body = wr_trace_after_line(line);
    line += wr_trace_is_comment(line);
    snprintf(text, sizeof header->text, "%.*s", (int)strcspn(line, "\n"), line);
    header->delimiter = wr_csv_delimiter(text);
    if (wr_csv_split(&text, header->delimiter, &header->names) == 0) {
        header->names.count = 0;
    }
}

size_t wr_header_index(const wr_trace_header *header, const char *name)
{
    size_t index = 0;
    while (index < header->names.count && strcasecmp(header->names.cells[index], name) != 0) {
        index++;
    }
    return index;
}

wr_column_meaning wr_header_meaning(const wr_trace_header *header, size_t index)
{
    return wr_column_meaning_of(wr_trace_cell(&header->names, index));
}

static size_t fitness(const wr_trace_header *header, const wr_trace_layout *layout,
                      bool may_be_any_text)
{
    bool has_value = false;
    bool has_timestamp = false;
    bool names_time = false;
    for (size_t i = 0; i < header->names.count; i++) {
        const wr_cell_kind kind = wr_cell_parse(header->names.cells[i], 1).kind;
        const int role = wr_header_meaning(header, i).role;
        has_value |= kind != WR_CELL_BAD;
        has_timestamp |= kind == WR_CELL_TIMESTAMP;
        names_time |= role == WR_COLUMN_TIME || role == WR_COLUMN_DATE;
    }
    size_t fit = names_time                      ? FIT_BY_WORDS
                 : may_be_any_text && !has_value ? FIT_PER_CELL * header->names.count
                                                 : UNFIT;
    for (size_t role = 0; role < WR_COLUMN_ROLES; role++) {
        const wr_column_choice *choice = &layout->columns[role];
        const bool is_there = choice->by == WR_COLUMN_BY_NAME &&
                              wr_header_index(header, choice->name) < header->names.count;
        fit += is_there ? FIT_PER_CHOSEN_NAME : 0;
    }
    return has_timestamp ? UNFIT : fit;
}

static void assume_no_header(wr_trace_header *header, char *text)
{
    char *first_row = text;
    while (*first_row == '\n' || wr_trace_is_comment(first_row)) {
        first_row = wr_trace_after_line(first_row);
    }
    const char delimiter = wr_csv_delimiter(first_row);
    header->line = header->names.count = 0;
    header->delimiter = (char)(delimiter != '\0' ? delimiter : ',');
    header->body = text;
}

void wr_header_find(wr_trace_header *header, char *text, const wr_trace_layout *layout)
{
    const wr_column_choice *time = &layout->columns[WR_COLUMN_TIME];
    const size_t time_index = time->by == WR_COLUMN_BY_NUMBER ? time->number - 1 : 0;
    char *best = NULL;
    size_t best_number = 0;
    size_t best_fit = UNFIT;
    bool has_seen_call = false;
    char *line = text;
    for (size_t number = 1; number <= MOST_TITLE_LINES && *line != '\0'; number++) {
        const bool is_comment = wr_trace_is_comment(line);
        split_line(header, line, number);
        const size_t fit = fitness(header, layout, !is_comment && !has_seen_call);
        if (fit > best_fit) {
            best = line;
            best_number = number;
            best_fit = fit;
        }
        has_seen_call |=
            !is_comment &&
            wr_cell_parse(wr_trace_cell(&header->names, time_index), 1).kind != WR_CELL_BAD;
        line = header->body;
    }
    if (best != NULL) {
        split_line(header, best, best_number);
    } else {
        assume_no_header(header, text);
    }
}

wr_column_label wr_header_label(const wr_trace_header *header, size_t index)
{
    wr_column_label label;
    const char *name = wr_trace_cell(&header->names, index);
    if (*name != '\0') {
        snprintf(label.text, sizeof label.text, "'%.60s'", name);
    } else {
        snprintf(label.text, sizeof label.text, "%zu", index + 1);
    }
    return label;
}
