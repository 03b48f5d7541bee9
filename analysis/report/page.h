/* One HTML page that needs no other file and runs no script, built in memory. */
#ifndef WR_ANALYSIS_REPORT_PAGE_H
#define WR_ANALYSIS_REPORT_PAGE_H

#include "analysis/report/plot.h"
#include "util/markup.h"
#include "util/memory_text.h"

typedef struct {
    char file_name[128]; /* of letters, digits and dashes, with ".svg" */
    char *svg;
} wr_page_figure;

/* Zeroed, it may be freed. */
typedef struct {
    wr_memory_text html;
    WR_ARRAY(wr_page_figure) figures;
} wr_page;

bool wr_page_begin(wr_page *page, const char *title, wr_error *error);

/* Leaves the text in `page->html.text`. */
bool wr_page_end(wr_page *page, wr_error *error);
void wr_page_free(wr_page *page);

/* Draws the plot, unless it is empty, and frees it. `name` is for its file. */
bool wr_page_add_plot(wr_page *page, wr_plot *plot, const char *name, const char *caption,
                      wr_error *error);

void wr_page_add_scenario(wr_page *page, const char *summary, const char *text);

#endif
