/* A plot as a gnuplot script.
 *
 * gnuplot runs shell commands that it finds in strings, so no label ever reaches it. Each is
 * replaced by a token of about its width, "~INDEX~~~", and put back in the SVG that comes out. */
#ifndef WR_ANALYSIS_REPORT_SCRIPT_H
#define WR_ANALYSIS_REPORT_SCRIPT_H

#include <stdio.h>

#include "analysis/report/plot.h"

#define WR_TOKEN_MARK '~'

typedef WR_ARRAY(wr_label) wr_labels;

/* Adds the text of each token to `labels`. */
void wr_script_write(FILE *out, const wr_plot *plot, const char *id_prefix, wr_labels *labels);

#endif
