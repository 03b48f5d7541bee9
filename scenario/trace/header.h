/* Finding a trace's header, which may stand under a title or be missing. */
#ifndef WR_SCENARIO_TRACE_HEADER_H
#define WR_SCENARIO_TRACE_HEADER_H

#include "scenario/trace/column_names.h"
#include "scenario/trace/rows.h"

enum { WR_HEADER_BYTES = 1 << 15 };

/* `names` points into `text`, so this is not to be copied. */
typedef struct {
    size_t line;      /* 0 if there is no header */
    wr_csv_row names; /* then none */
    char delimiter;
    char *body; /* the rest of the file */
    char text[WR_HEADER_BYTES];
} wr_trace_header;

void wr_header_find(wr_trace_header *header, char *text, const wr_trace_layout *layout);

/* The index of the first column of that name, ignoring case, or else the number of names. */
size_t wr_header_index(const wr_trace_header *header, const char *name);

wr_column_meaning wr_header_meaning(const wr_trace_header *header, size_t index);

typedef struct {
    char text[64];
} wr_column_label;

/* For messages: the column's name in quotes, or else its number. */
wr_column_label wr_header_label(const wr_trace_header *header, size_t index);

#endif
