/* A plot as data, and as SVG. */
#ifndef WR_ANALYSIS_REPORT_PLOT_H
#define WR_ANALYSIS_REPORT_PLOT_H

#include <stdint.h>

#include "util/array.h"
#include "util/error.h"
#include "wirange/admission.h"

typedef enum {
    WR_PLOT_CURVES, /* a marker and an interval at each point */
    WR_PLOT_LINES,
    WR_PLOT_STEPS,
    WR_PLOT_BARS, /* x is the index of a category */
    WR_PLOT_MAP,  /* one series of cells, coloured by z */
} wr_plot_kind;

typedef struct {
    char text[512];
} wr_label;

wr_label wr_label_of(const char *format, ...) WR_PRINTF(1);

typedef struct {
    double x;
    double y;
    double z;   /* in a map, its value */
    double low; /* its interval; both are y if it has none */
    double high;
} wr_plot_point;

/* Colours and markers, which can be told apart in grey and by the colour-blind. */
enum { WR_STYLE_BLUE, WR_STYLE_RED, WR_STYLE_GREEN, WR_STYLE_BLACK = 6, WR_STYLES = 8 };

static inline uint32_t wr_class_style(wr_class shown)
{
    return shown == WR_CLASS_EMERGENCY ? WR_STYLE_RED
           : shown == WR_CLASS_HANDOFF ? WR_STYLE_GREEN
                                       : WR_STYLE_BLUE;
}

typedef struct {
    wr_label name;
    uint32_t style;
    bool is_dashed;
    WR_ARRAY(wr_plot_point) points;
} wr_series;

/* Every label may hold any text. */
typedef struct {
    wr_plot_kind kind;
    wr_label title; /* may be empty */
    wr_label x_label;
    wr_label y_label;
    wr_label z_label;
    bool has_log_x;
    bool has_log_y; /* to the base 2 */
    double y_min;   /* the range is automatic unless y_max is above this */
    double y_max;
    double x_min; /* likewise */
    double x_max;
    double cell_width;      /* of a map, whose cells are 1 high */
    double rule_y;          /* of a horizontal line, if above 0 */
    WR_ARRAY(double) marks; /* the x of vertical lines */
    WR_ARRAY(wr_label) categories;
    WR_ARRAY(wr_series) series;
    wr_series discarded; /* stands in when memory runs out */
} wr_plot;

void wr_plot_free(wr_plot *plot);

/* Valid until the next is added. */
wr_series *wr_plot_add_series(wr_plot *plot, const char *name, uint32_t style);

/* A point whose y is not known is left out. Outside a map, z is the half-width of its interval, or
 * NAN. */
void wr_series_add(wr_series *series, double x, double y, double z);
void wr_series_add_point(wr_series *series, wr_plot_point point);

bool wr_plot_is_empty(const wr_plot *plot);

/* A whole SVG document, for the caller to free, or NULL. It runs gnuplot. Its ids start with
 * `id_prefix`, which must be a plain word, so that several can share a page. */
char *wr_plot_svg(const wr_plot *plot, const char *id_prefix, wr_error *error);

#endif
