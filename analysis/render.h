/* A summary for people, for programs and for spreadsheets. */
#ifndef WR_ANALYSIS_RENDER_H
#define WR_ANALYSIS_RENDER_H

#include <stdio.h>

#include "analysis/summary.h"
#include "util/json.h"

/* Leaves out the classes, zones and minor rows in which nothing happened. */
void wr_render_table(FILE *out, const wr_summary *summary);
void wr_render_html_table(FILE *out, const wr_summary *summary);

/* Adds members to an object. Every path is there, with null for what cannot be known. */
void wr_render_json(wr_json *json, const wr_summary *summary);

/* The cells of one row, without its line end: the JSON paths, or their values. */
void wr_render_csv_header(FILE *out);
void wr_render_csv_values(FILE *out, const wr_summary *summary);

/* One cell, which stays text: what a spreadsheet would take for a formula gets an apostrophe in
 * front, and so does an apostrophe. Quantities such as -6dB are left as they are. */
void wr_render_csv_text(FILE *out, const char *text);

#endif
