#include <math.h>
#include <string.h>

#include "analysis/stats/render.h"
#include "util/markup.h"
#include "util/text.h"

enum { LABEL_COLUMNS = 31, VALUE_COLUMNS = 12, MOST_COLUMNS = 3, LINE_BYTES = 1024 };

/* A class, a zone, a network or a group; or the cell as a whole, which has no name. */
typedef struct {
    const char *name;
    const wr_estimate *figures; /* by metric */
} column;

typedef struct {
    char value[WR_NAME_BYTES];
    char interval[64];
} cell_text;

typedef struct {
    FILE *out;
    const wr_summary *summary;
    bool is_html;
    bool has_rows;
    const char *notes[WR_MAX_FIGURES]; /* of the rows that have been shown */
    size_t note_count;
    size_t notes_shown;
} table;

/* A title, or NULL to go on under the last one, and a row for each metric. */
typedef struct {
    const char *title;
    const wr_metric *metrics;
    size_t metric_count;
    column columns[MOST_COLUMNS];
    size_t column_count;
} section;

/* Two digits of the interval's width; without one, three or four of the value. */
static int decimals_for(double value, double width)
{
    const double wanted = width > 0    ? 1 - floor(log10(width))
                          : value != 0 ? 2 - floor(log10(fabs(value)))
                                       : 0;
    return (int)fmin(fmax(wanted, 0), 6);
}

static bool is_outcome(const section *shown)
{
    return shown->metrics == wr_metric_block_at(WR_OUTCOME_BLOCK)->metrics;
}

/* An unknown setup time among known outcomes belongs to a caller who never connected. */
static bool means_never(const section *shown, const column *from, size_t metric)
{
    bool has_share = false;
    for (size_t m = 0; m < shown->metric_count; m++) {
        has_share |= shown->metrics[m].show == WR_SHOW_PERCENT && !isnan(from->figures[m].value);
    }
    return is_outcome(shown) && shown->metrics[metric].quantile > 0 && has_share;
}

static cell_text format_cell(const table *self, const section *shown, const column *from,
                             size_t index)
{
    const wr_metric *metric = &shown->metrics[index];
    const wr_estimate *figure = &from->figures[index];
    const bool is_percent = metric->show == WR_SHOW_PERCENT;
    const double scale = is_percent ? 100 : 1;
    const double value = scale * figure->value;
    const double low = scale * figure->bounds.low;
    const double high = scale * figure->bounds.high;
    const bool is_exact = isnan(self->summary->trials);
    const bool is_count = metric->show == WR_SHOW_COUNT || metric->show == WR_SHOW_ESTIMATE;
    const int decimals = is_count ? 0 : is_exact ? 4 : decimals_for(value, high - low);
    cell_text text = {"-", ""};
    if (!isnan(value)) {
        snprintf(text.value, sizeof text.value, "%.*f%s", decimals, value, is_percent ? "%" : "");
    } else if (means_never(shown, from, index)) {
        snprintf(text.value, sizeof text.value, "never");
    }
    if (high > low) {
        snprintf(text.interval, sizeof text.interval, "[%.*f, %.*f]", decimals, low, decimals,
                 high);
    } else if (!isnan(low) && isnan(high) && value > 0) {
        snprintf(text.interval, sizeof text.interval, "[%.*f, ?]", decimals, low);
    }
    return text;
}

static bool is_metric_informative(const section *shown, size_t index)
{
    const wr_metric *metric = &shown->metrics[index];
    bool is_informative = false;
    for (size_t i = 0; i < shown->column_count; i++) {
        const double value = shown->columns[i].figures[index].value;
        is_informative |= metric->is_minor
                              ? value > metric->least
                              : !isnan(value) || means_never(shown, &shown->columns[i], index);
    }
    return is_informative;
}

static void put_html_line(const table *self, const section *shown, const char *label,
                          const cell_text *cells)
{
    const bool is_title = label == shown->title;
    const char *tag = is_title ? "th" : "td";
    fprintf(self->out, "%s<tr><%s>%s</%s>", is_title && self->has_rows ? "</table><table>" : "",
            tag, label, tag);
    for (size_t i = 0; i < shown->column_count; i++) {
        fprintf(self->out, "<%s%s>", tag, shown->title == NULL ? " colspan=\"3\"" : "");
        wr_markup_text(self->out, cells[i].value);
        if (cells[i].interval[0] != '\0') {
            fprintf(self->out, " <small>%s</small>", cells[i].interval);
        }
        fprintf(self->out, "</%s>", tag);
    }
    fputs("</tr>\n", self->out);
}

typedef struct {
    int value;
    int interval;
} column_width;

static int characters_in(const char *text)
{
    int count = 0;
    for (; *text != '\0'; text++) {
        count += ((unsigned char)*text & 0xC0) != 0x80;
    }
    return count;
}

static column_width width_of(const table *self, const section *shown, const column *from)
{
    const int name = from->name != NULL ? characters_in(from->name) + 2 : 0;
    column_width width = {name > VALUE_COLUMNS ? name : VALUE_COLUMNS, 0};
    for (size_t m = 0; m < shown->metric_count; m++) {
        const int length = (int)strlen(format_cell(self, shown, from, m).interval);
        if (is_metric_informative(shown, m) && length > 0 && length + 1 > width.interval) {
            width.interval = length + 1;
        }
    }
    return width;
}

static void put_text_line(const table *self, const section *shown, const char *label,
                          const cell_text *cells)
{
    char line[LINE_BYTES] = "";
    wr_text_append(line, sizeof line, "%-*s", LABEL_COLUMNS, label);
    for (size_t i = 0; i < shown->column_count; i++) {
        const column_width width = width_of(self, shown, &shown->columns[i]);
        const int padding = width.value - characters_in(cells[i].value);
        wr_text_append(line, sizeof line, "%*s%s%s%-*s", padding > 1 ? padding : 1, "",
                       cells[i].value, width.interval > 0 ? " " : "",
                       width.interval > 0 ? width.interval - 1 : 0, cells[i].interval);
    }
    size_t length = strlen(line);
    while (length > 0 && line[length - 1] == ' ') {
        length--;
    }
    fprintf(self->out, "%.*s\n", (int)length, line);
}

static void put_line(table *self, const section *shown, const char *label, const cell_text *cells)
{
    (self->is_html ? put_html_line : put_text_line)(self, shown, label, cells);
    self->has_rows = true;
}

static void keep_note(table *self, const char *note)
{
    for (size_t i = 0; note != NULL && i < self->note_count; i++) {
        note = strcmp(self->notes[i], note) != 0 ? note : NULL;
    }
    if (note != NULL) {
        self->notes[self->note_count++] = note;
    }
}

/* The text explains its terms under the rows that use them, and the page under all the tables. */
static void put_notes(table *self)
{
    for (; self->notes_shown < self->note_count; self->notes_shown++) {
        const char *note = self->notes[self->notes_shown];
        if (self->is_html) {
            wr_markup_element(self->out, "li", note);
        } else {
            fprintf(self->out, "  * %s\n", note);
        }
    }
}

static void put_section(table *self, const section *shown)
{
    cell_text cells[MOST_COLUMNS] = {0};
    if (shown->title != NULL) {
        for (size_t i = 0; i < shown->column_count; i++) {
            snprintf(cells[i].value, sizeof cells[i].value, "%s", shown->columns[i].name);
        }
        if (!self->is_html) {
            put_notes(self);
        }
        fputc('\n', self->out);
        put_line(self, shown, shown->title, cells);
    }
    for (size_t m = 0; m < shown->metric_count; m++) {
        char label[64];
        snprintf(label, sizeof label, "%s%s", shown->title != NULL ? "  " : "",
                 shown->metrics[m].label);
        for (size_t i = 0; i < shown->column_count; i++) {
            cells[i] = format_cell(self, shown, &shown->columns[i], m);
        }
        if (is_metric_informative(shown, m)) {
            put_line(self, shown, label, cells);
            keep_note(self, shown->metrics[m].note);
        }
    }
}

static section empty_section(const wr_metric_block *block, const char *title)
{
    return (section){
        .title = title, .metrics = block->metrics, .metric_count = block->metric_count};
}

static void add_column_if_informative(section *shown, column added)
{
    bool is_informative = added.name == NULL;
    for (size_t m = 0; m < shown->metric_count; m++) {
        is_informative |= added.figures[m].value > 0;
    }
    if (is_informative) {
        shown->columns[shown->column_count++] = added;
    }
}

/* A block that would only repeat the one by class is left out. */
static void put_block(table *self, const wr_metric_block *block, const wr_estimate *figures)
{
    section shown = empty_section(block, block->title);
    for (size_t row = 0; row < block->rows; row++) {
        add_column_if_informative(&shown,
                                  (column){block->row_names != NULL ? block->row_names[row] : NULL,
                                           figures + row * block->metric_count});
    }
    if (shown.column_count > (block->first_row == WR_ROW_ZONES ? 1U : 0U) &&
        (block->first_row != WR_ROW_NETWORKS || self->summary->shows_networks)) {
        put_section(self, &shown);
    }
}

/* A group that is alone in its class has been shown as that class. */
static void put_groups(table *self)
{
    const wr_summary *summary = self->summary;
    size_t groups_of_class[WR_CLASS_COUNT] = {0};
    for (size_t i = 0; i < summary->group_count; i++) {
        groups_of_class[summary->groups[i].caller_class]++;
    }
    section shown = empty_section(wr_metric_block_at(WR_OUTCOME_BLOCK), "Outcome by group");
    for (size_t i = 0; i < summary->group_count; i++) {
        const wr_group_summary *group = &summary->groups[i];
        if (groups_of_class[group->caller_class] > 1) {
            add_column_if_informative(&shown, (column){group->name.text, group->figures});
        }
        if (shown.column_count == MOST_COLUMNS ||
            (shown.column_count > 0 && i + 1 == summary->group_count)) {
            put_section(self, &shown);
            shown.column_count = 0;
        }
    }
}

static void put_heading(const table *self)
{
    const wr_summary *summary = self->summary;
    bool has_intervals = false;
    for (size_t i = 0; i < wr_figure_count(); i++) {
        has_intervals |= !isnan(summary->figures[i].bounds.low);
    }
    if (!isnan(summary->trials)) {
        fprintf(self->out, "%.0f trial%s, %.10g s of air time%s; %s\n", summary->trials,
                summary->trials == 1 ? "" : "s", round(summary->simulated_s * 1e3) / 1e3,
                summary->was_interrupted ? ", cut short" : "",
                has_intervals ? "95% confidence intervals are in brackets"
                              : "confidence intervals need more trials");
    }
}

static void put_blocks(table *self)
{
    const wr_estimate *figures = self->summary->figures;
    for (size_t i = 0; i < WR_METRIC_BLOCKS; i++) {
        const wr_metric_block *block = wr_metric_block_at(i);
        put_block(self, block, figures);
        if (i == WR_OUTCOME_BLOCK) {
            put_groups(self);
        }
        figures += block->rows * block->metric_count;
    }
}

void wr_render_table(FILE *out, const wr_summary *summary)
{
    table self = {.out = out, .summary = summary};
    put_heading(&self);
    put_blocks(&self);
    put_notes(&self);
}

void wr_render_html_table(FILE *out, const wr_summary *summary)
{
    table self = {.out = out, .summary = summary, .is_html = true};
    fputs("<p>", out);
    put_heading(&self);
    fputs("</p>\n", out);
    for (size_t kind = 0; kind < WR_WARNING_KINDS; kind++) {
        if (summary->warnings.texts[kind][0] != '\0') {
            fputs("<p><b>Warning:</b> ", out);
            wr_markup_text(out, summary->warnings.texts[kind]);
            fputs(".</p>\n", out);
        }
    }
    fputs("<div class=\"tables\"><table>", out);
    put_blocks(&self);
    fputs("</table></div>\n<ul>\n", out);
    put_notes(&self);
    fputs("</ul>\n", out);
}
