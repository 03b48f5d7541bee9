/* A summary for people, for programs and for spreadsheets. */
#ifndef WR_ANALYSIS_STATS_RENDER_H
#define WR_ANALYSIS_STATS_RENDER_H

#include <stdio.h>

#include "analysis/stats/summary.h"
#include "util/json.h"

/* Leaves out the classes, zones and minor rows in which nothing happened. The warnings are in the
 * HTML, and are the caller's to print with the text. */
void wr_render_table(FILE *out, const wr_summary *summary);
void wr_render_html_table(FILE *out, const wr_summary *summary);

/* Adds members to an object. Every path is there, with null for what cannot be known. */
void wr_render_json(wr_json *json, const wr_summary *summary);

/* The groups that a CSV has columns for. One that a summary lacks has empty cells in its row. */
typedef WR_ARRAY(wr_name) wr_group_names;

/* Does nothing if the name is there. False when memory runs out. */
bool wr_group_names_add(wr_group_names *names, const wr_name *name);

/* The cells of one row, without its line end: the JSON paths, or their values. With NULL for
 * `groups`, they are the summary's own; otherwise the header needs no summary. */
void wr_render_csv_header(FILE *out, const wr_summary *summary, const wr_group_names *groups);
void wr_render_csv_values(FILE *out, const wr_summary *summary, const wr_group_names *groups);

/* Whether a summary's CSV could have a column of this name. */
bool wr_is_summary_column(const char *name);
bool wr_is_warning_column(const char *name, wr_warning_kind kind);

/* One cell, which stays text: what a spreadsheet would take for a formula gets an apostrophe in
 * front, and so does an apostrophe. Quantities such as -6dB are left as they are. */
void wr_render_csv_text(FILE *out, const char *text);

#endif
