/* Which columns of a trace hold what, going by its header. */
#ifndef WR_EMU_TRACE_COLUMNS_H
#define WR_EMU_TRACE_COLUMNS_H

#include "util/csv.h"
#include "util/error.h"

/* A name with words for several of these means the last: "end time", "holding time". */
typedef enum {
    WR_COLUMN_DATE,
    WR_COLUMN_TIME,
    WR_COLUMN_END,
    WR_COLUMN_LENGTH,
} wr_column_role;
enum { WR_COLUMN_ROLES = WR_COLUMN_LENGTH + 1 };

typedef struct {
    bool exists;
    bool has_unit;
    size_t index;
    double unit_s;
} wr_column;

/* Fills in what the row names. It is a header if a time column then exists. Fails for a header that
 * has no length column, but one that may be meant for it. */
bool wr_columns_find(const wr_csv_row *row, wr_column columns[WR_COLUMN_ROLES], wr_error *error);

#endif
