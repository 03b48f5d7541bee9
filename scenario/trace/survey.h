/* A first pass over a trace, to learn what each column holds. */
#ifndef WR_SCENARIO_TRACE_SURVEY_H
#define WR_SCENARIO_TRACE_SURVEY_H

#include "scenario/trace/header.h"
#include "scenario/trace/timestamp.h"

typedef struct {
    /* Counts of cells. */
    size_t filled;
    size_t dated;
    size_t compact;      /* dates that could as well be numbers */
    size_t clocks;       /* with or without a date */
    size_t times_of_day; /* clocks other than a date's midnight */
    size_t meridiems;    /* AM or PM, and nothing else */
    /* Dates at a whole hour, within an hour of the first's: midnight in some zone. */
    size_t near_midnight;

    wr_timestamp first_date;
    bool has_several_dates;
    bool tells_afternoon;                /* some clock has AM or PM, or an hour past 12 */
    bool has_undotted;                   /* among the dates that do not show their order */
    size_t line_against[WR_DATE_ORDERS]; /* the first that rules the order out, or 0 */
} wr_column_survey;

typedef struct {
    size_t first_line; /* 0 if there is no row */
    size_t first_width;
    size_t width; /* of the widest row */
    wr_column_survey columns[WR_CSV_MAX_CELLS];
} wr_trace_survey;

/* Into a zeroed survey. A failure is at `line`. */
bool wr_trace_survey_take(wr_trace_survey *survey, const wr_trace_header *header, size_t *line,
                          wr_error *error);

#endif
