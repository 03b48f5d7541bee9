#include <math.h>
#include <string.h>

#include "analysis/render.h"
#include "util/text.h"

enum { LABEL_COLUMNS = 29, MOST_ROWS = 3 };

typedef struct {
    char value[32];
    char interval[32];
} cell_text;

typedef struct {
    const wr_summary *summary;
    const wr_metric_block *block;
    size_t first_figure;
    int interval_columns;
    bool is_html;
    bool has_shown_block;
} block_view;

static size_t figure_of(const block_view *view, uint32_t row, size_t metric)
{
    return view->first_figure + row * view->block->metric_count + metric;
}

/* Two digits of the interval; without one, three or four of the value. */
static int decimals_for(double value, double interval)
{
    const double wanted = interval > 0 ? 1 - floor(log10(interval))
                          : value != 0 ? 2 - floor(log10(fabs(value)))
                                       : 0;
    return (int)fmin(fmax(wanted, 0), 6);
}

static cell_text format_cell(const wr_summary *summary, const wr_metric *metric, size_t figure)
{
    const bool is_percent = metric->show == WR_SHOW_PERCENT;
    const double value = summary->values[figure] * (is_percent ? 100 : 1);
    const double interval = summary->ci95[figure] * (is_percent ? 100 : 1);
    const bool is_exact = isnan(summary->trials);
    const bool is_count = metric->show == WR_SHOW_COUNT || metric->show == WR_SHOW_ESTIMATE;
    const int decimals = is_count ? 0 : is_exact ? 4 : decimals_for(value, interval);
    cell_text text = {"-", ""};
    if (!isnan(value)) {
        snprintf(text.value, sizeof text.value, "%.*f%s", decimals, value, is_percent ? "%" : "");
    }
    if (interval > 0) {
        snprintf(text.interval, sizeof text.interval, " +-%.*f", decimals, interval);
    }
    return text;
}

static bool row_has_news(const block_view *view, uint32_t row)
{
    bool has_news = false;
    for (size_t m = 0; m < view->block->metric_count; m++) {
        has_news |= view->summary->values[figure_of(view, row, m)] > 0;
    }
    return has_news || view->block->row_names == NULL;
}

static bool metric_has_news(const block_view *view, size_t metric)
{
    bool has_news = false;
    for (uint32_t row = 0; row < view->block->rows; row++) {
        const double value = view->summary->values[figure_of(view, row, metric)];
        has_news |= view->block->metrics[metric].is_minor ? value > 0 : !isnan(value);
    }
    return has_news;
}

/* A block that would only repeat the one by class is left out. */
static bool is_worth_showing(const block_view *view)
{
    uint32_t rows = 0;
    for (uint32_t row = 0; row < view->block->rows; row++) {
        rows += row_has_news(view, row);
    }
    if (view->block->first_row == WR_ROW_NETWORKS) {
        return rows > 0 && view->summary->shows_networks;
    }
    return rows > (view->block->first_row == WR_ROW_ZONES ? 1U : 0U);
}

/* All the words are the metric table's, so none needs escaping. */
static void put_html_line(FILE *out, const block_view *view, const char *label,
                          const cell_text *cells)
{
    const char *tag = label == view->block->title ? "th" : "td";
    const char *span = view->block->row_names == NULL ? " colspan=\"3\"" : "";
    fprintf(out, "%s<tr><%s>%s</%s>",
            label == view->block->title && view->has_shown_block ? "</table><table>" : "", tag,
            label, tag);
    for (uint32_t row = 0; row < view->block->rows; row++) {
        const char *interval = cells[row].interval;
        if (row_has_news(view, row) && interval[0] != '\0') {
            fprintf(out, "<td%s>%s <small>&plusmn;%s</small></td>", span, cells[row].value,
                    interval + strlen(" +-"));
        } else if (row_has_news(view, row)) {
            fprintf(out, "<%s%s>%s</%s>", tag, span, cells[row].value, tag);
        }
    }
    fputs("</tr>\n", out);
}

static void put_line(FILE *out, const block_view *view, const char *label, const cell_text *cells)
{
    if (view->is_html) {
        put_html_line(out, view, label, cells);
        return;
    }
    char line[256] = "";
    wr_text_append(line, sizeof line, "%-*s", LABEL_COLUMNS + 2, label);
    for (uint32_t row = 0; row < view->block->rows; row++) {
        if (row_has_news(view, row)) {
            wr_text_append(line, sizeof line, "%*s%-*s", view->interval_columns > 0 ? 11 : 14,
                           cells[row].value, view->interval_columns, cells[row].interval);
        }
    }
    size_t length = strlen(line);
    while (length > 0 && line[length - 1] == ' ') {
        length--;
    }
    fprintf(out, "%.*s\n", (int)length, line);
}

static void put_block(FILE *out, const block_view *view)
{
    const wr_metric_block *block = view->block;
    cell_text cells[MOST_ROWS] = {0};
    if (block->title != NULL) {
        for (uint32_t row = 0; row < block->rows; row++) {
            snprintf(cells[row].value, sizeof cells[row].value, "%s", block->row_names[row]);
        }
        fputc('\n', out);
        put_line(out, view, block->title, cells);
    }
    for (size_t m = 0; m < block->metric_count; m++) {
        char label[64];
        snprintf(label, sizeof label, "%s%s", block->title != NULL ? "  " : "",
                 block->metrics[m].label);
        for (uint32_t row = 0; row < block->rows; row++) {
            cells[row] = format_cell(view->summary, &block->metrics[m], figure_of(view, row, m));
        }
        if (metric_has_news(view, m)) {
            put_line(out, view, label, cells);
        }
    }
}

static int widest_interval(const wr_summary *summary)
{
    size_t widest = 0;
    for (size_t i = 0; i < wr_figure_count(); i++) {
        const wr_figure figure = wr_figure_at(i);
        const size_t width = strlen(format_cell(summary, figure.metric, i).interval);
        widest = width > widest && figure.block->first_row == WR_ROW_CLASSES ? width : widest;
    }
    return (int)widest;
}

static void put_table(FILE *out, const wr_summary *summary, bool is_html)
{
    block_view view = {
        .summary = summary, .interval_columns = widest_interval(summary), .is_html = is_html};
    fputs(is_html ? "<p>" : "", out);
    if (!isnan(summary->trials)) {
        fprintf(out, "%.0f trial%s, %.10g s of air time%s%s\n", summary->trials,
                summary->trials == 1 ? "" : "s", round(summary->simulated_s * 1e3) / 1e3,
                summary->was_interrupted ? ", cut short" : "",
                view.interval_columns == 0 ? ""
                : is_html                  ? "; &plusmn; gives 95% intervals"
                                           : "; +- gives 95% intervals");
    }
    fputs(is_html ? "</p>\n<div class=\"tables\"><table>" : "", out);
    for (size_t i = 0; i < WR_METRIC_BLOCKS; i++) {
        view.block = wr_metric_block_at(i);
        if (is_worth_showing(&view)) {
            put_block(out, &view);
            view.has_shown_block |= view.block->title != NULL;
        }
        view.first_figure += view.block->rows * view.block->metric_count;
    }
    fputs(is_html ? "</table></div>\n" : "", out);
}

void wr_render_table(FILE *out, const wr_summary *summary)
{
    put_table(out, summary, false);
}

void wr_render_html_table(FILE *out, const wr_summary *summary)
{
    put_table(out, summary, true);
}
