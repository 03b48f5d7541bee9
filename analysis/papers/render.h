/* A reproduction for people, for documents and for programs. */
#ifndef WR_ANALYSIS_PAPERS_RENDER_H
#define WR_ANALYSIS_PAPERS_RENDER_H

#include "analysis/papers/reproduction.h"
#include "analysis/report/page.h"
#include "util/json.h"

void wr_show_as_text(FILE *out, const wr_reproduction *reproduction);

/* The comparisons and the notes, without the curves. */
void wr_show_as_markdown(FILE *out, const wr_reproduction *reproduction);

void wr_show_as_json(wr_json *json, const wr_reproduction *reproduction);
bool wr_show_on_page(wr_page *page, const wr_reproduction *reproduction, wr_error *error);

#endif
