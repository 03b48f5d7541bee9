/* What a column's name says of it. */
#ifndef WR_SCENARIO_TRACE_COLUMN_NAMES_H
#define WR_SCENARIO_TRACE_COLUMN_NAMES_H

#include <stdbool.h>

#include "scenario/trace/layout.h"

enum { WR_NO_ROLE = -1 };

typedef struct {
    int role;      /* a wr_column_role if every word is known, else WR_NO_ROLE */
    double unit_s; /* 0 if none is named */
    bool says_date;
    bool says_end_date;
    bool says_time;
    bool says_hold;       /* in a call centre's log that is the time on hold */
    bool says_talk;       /* and this is the call's length */
    bool hints_at_start;  /* received, entry */
    bool hints_at_end;    /* closed, exit */
    bool hints_at_length; /* to within a slip of the hand */
} wr_column_meaning;

wr_column_meaning wr_column_meaning_of(const char *name);

#endif
