/* Dates and clock times, as logs and spreadsheets write them. */
#ifndef WR_SCENARIO_TRACE_TIMESTAMP_H
#define WR_SCENARIO_TRACE_TIMESTAMP_H

#include <stdbool.h>
#include <stdint.h>

#include "scenario/trace/layout.h"

enum { WR_DAY_S = 86400, WR_NO_DAY = INT32_MIN };

typedef struct {
    bool has_date;
    bool is_compact; /* the date is one run of digits, so it may be just a number */
    bool is_dotted;  /* 01.05.2024, which by custom has the day first */
    /* Since 1970, as each order reads it, or WR_NO_DAY. A date that shows its own order, such as
     * 2024-05-01 or 1 May 2024, is the same under all, and under WR_DATES_AUTO too. */
    int32_t days[WR_DATE_ORDERS];

    bool has_clock;
    bool has_seconds;
    bool has_meridiem; /* AM or PM */
    bool has_zone;
    double clock_s;
    double zone_s;            /* ahead of UTC */
    const char *unknown_zone; /* within the text, or NULL */
} wr_timestamp;

/* A date, a clock or both. True for anything of that form, even if no calendar has such a day. */
bool wr_timestamp_parse(const char *text, wr_timestamp *stamp);

/* Whether some order makes its date a day of the calendar. */
bool wr_timestamp_has_day(const wr_timestamp *stamp);

wr_timestamp wr_timestamp_from_unix(double time_s);

#endif
