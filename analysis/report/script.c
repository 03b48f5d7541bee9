#include "analysis/report/script.h"

#include <math.h>
#include <string.h>

enum {
    PLOT_COLUMNS = 72 /* of text, across the plot */,
    WIDEST_TOKEN = 100,
    AXES_PIXELS = 400,
    ROW_PIXELS = 21
};

/* Okabe and Ito's palette. */
static const char *const COLOURS[WR_STYLES] = {"#0072B2", "#D55E00", "#009E73", "#CC79A7",
                                               "#E69F00", "#56B4E9", "#222222", "#999999"};
static const int MARKERS[WR_STYLES] = {7, 5, 9, 13, 11, 6, 4, 8};

typedef struct {
    FILE *out;
    const wr_plot *plot;
    wr_labels *labels;
} script;

static size_t columns_of(const char *text, size_t bytes)
{
    size_t columns = 0;
    for (size_t i = 0; i < bytes; i++) {
        columns += ((unsigned char)text[i] & 0xC0) != 0x80;
    }
    return columns;
}

static void put_token(const script *self, const char *text, size_t bytes)
{
    size_t width = (size_t)fprintf(self->out, "%c%zu", WR_TOKEN_MARK, self->labels->count);
    do {
        fputc(WR_TOKEN_MARK, self->out);
    } while (++width < columns_of(text, bytes) && width < WIDEST_TOKEN);
    WR_PUSH(*self->labels, wr_label_of("%.*s", (int)bytes, text));
}

static void put_string(const script *self, const char *before, const wr_label *label,
                       const char *after)
{
    fprintf(self->out, "%s\"", before);
    if (label->text[0] != '\0') {
        put_token(self, label->text, strlen(label->text));
    }
    fprintf(self->out, "\"%s", after);
}

/* Returns the number of lines. */
static int put_wrapped(const script *self, const char *text, size_t columns)
{
    int lines = 0;
    for (; *text != '\0'; lines++) {
        size_t taken = strcspn(text, " ");
        while (text[taken] == ' ' && taken + 1 + strcspn(text + taken + 1, " ") <= columns) {
            taken += 1 + strcspn(text + taken + 1, " ");
        }
        put_token(self, text, taken);
        text += taken + strspn(text + taken, " ");
        fputs(*text != '\0' ? "\\n" : "", self->out);
    }
    return lines;
}

static size_t longest_word(const char *text)
{
    size_t longest = 0;
    for (; *text != '\0'; text += strspn(text, " ")) {
        const size_t length = strcspn(text, " ");
        longest = length > longest ? length : longest;
        text += length;
    }
    return longest;
}

static bool has_slanted_categories(const wr_plot *plot)
{
    bool is_slanted = false;
    for (size_t i = 0; i < plot->categories.count; i++) {
        is_slanted |=
            longest_word(plot->categories.items[i].text) > PLOT_COLUMNS / plot->categories.count;
    }
    return is_slanted;
}

static void put_categories(const script *self)
{
    const size_t count = self->plot->categories.count;
    const bool is_slanted = has_slanted_categories(self->plot);
    int most_lines = 1;
    fprintf(self->out, "set xrange [-0.6:%g]\nset xtics %s (", (double)count - 0.4,
            is_slanted ? "right rotate by 35" : "scale 0");
    for (size_t i = 0; i < count; i++) {
        fputs(i > 0 ? ", \"" : "\"", self->out);
        const int lines = put_wrapped(self, self->plot->categories.items[i].text,
                                      is_slanted ? SIZE_MAX : PLOT_COLUMNS / count);
        fprintf(self->out, "\" %zu", i);
        most_lines = lines > most_lines ? lines : most_lines;
    }
    fputs(")\n", self->out);
    /* gnuplot makes room for one line only. */
    if (most_lines > 1) {
        fprintf(self->out, "set bmargin %g\nset xlabel offset 0, %g\n", 2.5 + most_lines,
                1.3 - most_lines);
    }
}

/* That the key takes above the plot. */
static size_t key_rows(const wr_plot *plot)
{
    size_t entries = 0;
    size_t widest = 0;
    for (size_t i = 0; i < plot->series.count; i++) {
        const size_t width = strlen(plot->series.items[i].name.text);
        entries += width > 0 && plot->series.items[i].points.count > 0;
        widest = width > widest ? width : widest;
    }
    const size_t across = widest + 6 < PLOT_COLUMNS ? PLOT_COLUMNS / (widest + 6) : 1;
    return (entries + across - 1) / across;
}

/* What surrounds the axes gets room of its own, so that they keep their size. */
static size_t height_pixels(const wr_plot *plot)
{
    const size_t category_rows = has_slanted_categories(plot) ? 5 : plot->categories.count > 0;
    const size_t title_rows = plot->title.text[0] != '\0' ? 2 : 0;
    return AXES_PIXELS + ROW_PIXELS * (key_rows(plot) + category_rows + title_rows);
}

static void put_frame(const script *self, const char *id_prefix)
{
    const wr_plot *plot = self->plot;
    fprintf(self->out,
            "set encoding utf8\n"
            "set terminal svg size 720,%zu dynamic noenhanced font 'Helvetica,15' "
            "background 'white' name '%s'\n"
            "set border 3 front lc rgb '#333333'\n"
            "set tics out nomirror scale 0.6\n"
            "set key above Left reverse samplen 2\n"
            "set errorbars 0.7\n"
            "set pointintervalbox 1e-6\n" /* no blank disc on an error bar; 0 would mean 1 */
            "set dashtype 2 (7, 4)\n"
            "set xtics offset 0, 0.3\n"
            "set xlabel offset 0, 0.5\n",
            height_pixels(plot), id_prefix);
    put_string(self, "set title ", &plot->title, "\n");
    put_string(self, "set xlabel ", &plot->x_label, "\n");
    put_string(self, "set ylabel ", &plot->y_label, "\n");
    fputs(plot->has_log_x ? "set logscale x\n" : "", self->out);
    fputs(plot->has_log_y ? "set logscale y 2\n" : "", self->out);
    fputs(plot->kind != WR_PLOT_MAP ? "set grid ytics lt 1 lw 0.6 lc rgb '#dddddd'\n" : "",
          self->out);
    if (plot->y_max > plot->y_min) {
        fprintf(self->out, "set yrange [%.10g:%.10g]\n", plot->y_min, plot->y_max);
    } else if (plot->kind != WR_PLOT_CURVES) {
        fputs("set yrange [0:1e-6<*]\n", self->out);
    }
    if (plot->kind == WR_PLOT_CURVES && plot->categories.count == 0 && !plot->has_log_x) {
        fputs("set autoscale xfix\nset offsets graph 0.03, graph 0.03, 0, 0\n", self->out);
    }
    if (plot->x_max > plot->x_min) {
        fprintf(self->out, "set xrange [%.10g:%.10g]\n", plot->x_min, plot->x_max);
    }
    if (plot->categories.count > 0) {
        put_categories(self);
    }
    for (size_t i = 0; i < plot->marks.count; i++) {
        fprintf(self->out,
                "set arrow from first %.10g, graph 0 rto graph 0, graph 1 "
                "nohead back dt 3 lc rgb '#555555'\n",
                plot->marks.items[i]);
    }
    if (plot->rule_y > 0) {
        fprintf(self->out,
                "set arrow from graph 0, first %.10g to graph 1, first %.10g "
                "nohead front dt 2 lc rgb '#222222'\n",
                plot->rule_y, plot->rule_y);
    }
}

static void put_map_frame(const script *self)
{
    put_string(self, "set cblabel ", &self->plot->z_label, "\n");
    fprintf(self->out,
            "set palette maxcolors 32 "
            "defined (0 '#ffffff', 1 '#fee391', 3 '#fe9929', 5 '#cc4c02', 7 '#662506')\n"
            "set cbrange [0:1e-6<*]\nset border 15\nset ytics %d\n",
            self->plot->y_max > 20  ? 4
            : self->plot->y_max > 8 ? 2
                                    : 1);
}

static void put_data(const script *self, size_t index)
{
    const wr_series *series = &self->plot->series.items[index];
    fprintf(self->out, "$s%zu << END\n", index);
    for (size_t i = 0; i < series->points.count; i++) {
        const wr_plot_point *point = &series->points.items[i];
        fprintf(self->out, "%.10g %.10g %.10g %.10g %.10g\n", point->x, point->y, point->z,
                point->low, point->high);
    }
    fputs("END\n", self->out);
}

static bool has_intervals(const wr_series *series)
{
    bool has = false;
    for (size_t i = 0; i < series->points.count; i++) {
        has |= series->points.items[i].high > series->points.items[i].low;
    }
    return has;
}

static void put_bars(const script *self, size_t index, const char *colour)
{
    const wr_series *series = &self->plot->series.items[index];
    const double count = (double)self->plot->series.count;
    const double width = fmin(0.8 / count, 0.5);
    const double offset = ((double)index - (count - 1) / 2) * width;
    fprintf(self->out, "using ($1+%g):2:(%g) with boxes fs solid %g noborder lc rgb '%s'", offset,
            0.92 * width, series->style < WR_STYLES && !series->is_dashed ? 1 : 0.5, colour);
    if (has_intervals(series)) {
        fprintf(
            self->out,
            " title name%zu, $s%zu using ($1+%g):2:4:5 with yerrorbars ps 0 lc rgb '#222222' notitle",
            index, index, offset);
    } else {
        fprintf(self->out, " title name%zu", index);
    }
}

static void put_series(const script *self, size_t index)
{
    const wr_series *series = &self->plot->series.items[index];
    const char *colour = COLOURS[series->style % WR_STYLES];
    const int marker = MARKERS[series->style % WR_STYLES];
    const int dashes = 1 + series->is_dashed + (int)(series->style / WR_STYLES % 4);
    fprintf(self->out, "$s%zu ", index);
    switch (self->plot->kind) {
    case WR_PLOT_BARS:
        put_bars(self, index, colour);
        return;
    case WR_PLOT_MAP:
        fprintf(self->out,
                "using 1:2:(%.10g):(0.5):3 with boxxyerror fs solid noborder lc palette notitle",
                self->plot->cell_width / 2);
        return;
    case WR_PLOT_CURVES:
        if (has_intervals(series)) {
            fprintf(self->out, "using 1:2:4:5 with yerrorbars ps 0 lc rgb '%s' notitle, $s%zu ",
                    colour, index);
        }
        /* The marker after a filled one is an open one. */
        fprintf(self->out, "with linespoints pt %d ps 0.6",
                series->is_dashed && marker % 2 == 1 ? marker - 1 : marker);
        break;
    case WR_PLOT_LINES:
        fprintf(self->out, series->points.count > 1 ? "with lines" : "with linespoints pt 7");
        break;
    case WR_PLOT_STEPS:
        fputs("with steps", self->out);
        break;
    }
    fprintf(self->out, " lw 1.8 dt %d lc rgb '%s' title name%zu", dashes, colour, index);
}

void wr_script_write(FILE *out, const wr_plot *plot, const char *id_prefix, wr_labels *labels)
{
    const script self = {out, plot, labels};
    put_frame(&self, id_prefix);
    if (plot->kind == WR_PLOT_MAP) {
        put_map_frame(&self);
    }
    for (size_t i = 0; i < plot->series.count; i++) {
        put_data(&self, i);
        fprintf(out, "name%zu", i);
        put_string(&self, " = ", &plot->series.items[i].name, "\n");
    }
    const char *separator = "plot ";
    for (size_t i = 0; i < plot->series.count; i++) {
        if (plot->series.items[i].points.count > 0) {
            fputs(separator, out);
            put_series(&self, i);
            separator = ", ";
        }
    }
    fputc('\n', out);
}
