/* What a scenario says about its trace's columns and dates. Zeroed, all is left to the file. */
#ifndef WR_SCENARIO_TRACE_LAYOUT_H
#define WR_SCENARIO_TRACE_LAYOUT_H

#include <stdbool.h>
#include <stdint.h>

typedef enum {
    WR_COLUMN_DATE,
    WR_COLUMN_TIME,
    WR_COLUMN_END,
    WR_COLUMN_LENGTH,
} wr_column_role;
enum { WR_COLUMN_ROLES = WR_COLUMN_LENGTH + 1, WR_COLUMN_NAME_BYTES = 128 };

typedef enum { WR_DATES_AUTO, WR_DATES_DMY, WR_DATES_MDY, WR_DATES_YMD } wr_date_order;
enum { WR_DATE_ORDERS = WR_DATES_YMD + 1 };
extern const char *const wr_date_order_names[]; /* ends in NULL */

typedef enum {
    WR_COLUMN_AUTO,
    WR_COLUMN_NONE,
    WR_COLUMN_BY_NUMBER,
    WR_COLUMN_BY_NAME,
} wr_column_selector;

typedef struct {
    wr_column_selector by;
    uint32_t number; /* from 1 */
    char name[WR_COLUMN_NAME_BYTES];
} wr_column_choice;

static inline bool wr_column_is_chosen(const wr_column_choice *choice)
{
    return choice->by == WR_COLUMN_BY_NUMBER || choice->by == WR_COLUMN_BY_NAME;
}

typedef struct {
    wr_column_choice columns[WR_COLUMN_ROLES];
    wr_date_order date_order;
} wr_trace_layout;

#endif
