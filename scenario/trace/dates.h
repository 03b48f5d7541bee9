/* Making sure that a trace's time is the whole time, and learning the order of its dates. */
#ifndef WR_SCENARIO_TRACE_DATES_H
#define WR_SCENARIO_TRACE_DATES_H

#include "scenario/trace/columns.h"

/* Fails if the time column has only the date, the clock or the half of the day, and the rest is
 * elsewhere. Where it has the date and the clock's column is beyond doubt, takes that one. */
bool wr_dates_pair_with_clocks(wr_trace_columns *columns, wr_error *error);

typedef struct {
    wr_date_order order; /* WR_DATES_AUTO if the rows leave it open, or need none */
    size_t line;         /* the row that settled it, or 0 if none did */
} wr_settled_order;

wr_settled_order wr_dates_settle_order(const wr_trace_columns *columns);

#endif
