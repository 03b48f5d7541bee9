#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "analysis/stats/render.h"
#include "util/text.h"
#include "util/units.h"

/* A group's name may hold dots, but no control character. */
#define JSON_SEPARATOR '\x1f'

typedef enum { VALUE, HALF_WIDTH, LOW, HIGH, PART_COUNT } estimate_part;
static const char *const PREFIXES[PART_COUNT] = {"", "ci95.", "low95.", "high95."};

static double part_of(const wr_estimate *estimate, estimate_part part)
{
    const double parts[PART_COUNT] = {estimate->value, estimate->half_width, estimate->bounds.low,
                                      estimate->bounds.high};
    return parts[part];
}

static const wr_metric *outcome_metric(size_t index)
{
    return &wr_metric_block_at(WR_OUTCOME_BLOCK)->metrics[index];
}

typedef struct {
    char text[WR_JSON_PATH_BYTES];
} path_text;

static void append_keys(path_text *path, const char *dotted, char separator)
{
    const size_t start = strlen(path->text);
    wr_text_append(path->text, sizeof path->text, "%s", dotted);
    for (char *dot = strchr(path->text + start, '.'); dot != NULL; dot = strchr(dot + 1, '.')) {
        *dot = separator;
    }
}

static path_text path_of(estimate_part part, const char *dotted, char separator)
{
    path_text path = {""};
    append_keys(&path, PREFIXES[part], separator);
    append_keys(&path, dotted, separator);
    return path;
}

static path_text group_path(estimate_part part, const wr_name *name, size_t metric, char separator)
{
    path_text path = path_of(part, WR_GROUPS_PREFIX ".", separator);
    wr_text_append(path.text, sizeof path.text, "%s%c", name->text, separator);
    append_keys(&path, outcome_metric(metric)->name, separator);
    return path;
}

static void put_groups(wr_json *json, const wr_summary *summary, estimate_part part)
{
    for (size_t g = 0; g < summary->group_count; g++) {
        const wr_group_summary *group = &summary->groups[g];
        for (size_t m = 0; m < WR_OUTCOME_METRICS; m++) {
            wr_json_number(json, group_path(part, &group->name, m, JSON_SEPARATOR).text,
                           part_of(&group->figures[m], part));
        }
    }
}

/* The groups follow the outcome by class. */
static void put_figures(wr_json *json, const wr_summary *summary, estimate_part part)
{
    const size_t count = wr_figure_count();
    for (size_t i = 0; i < count; i++) {
        if (i == (size_t)WR_CLASS_COUNT * WR_OUTCOME_METRICS) {
            put_groups(json, summary, part);
        }
        wr_json_number(json,
                       path_of(part, wr_figure_path_of(wr_figure_at(i)).text, JSON_SEPARATOR).text,
                       part_of(&summary->figures[i], part));
    }
}

static path_text warning_path(wr_warning_kind kind, char separator)
{
    path_text path = {""};
    wr_text_append(path.text, sizeof path.text, "warnings%c%s", separator, wr_warning_name(kind));
    return path;
}

/* Air time is a sum of whole microseconds, which rounding must not blur. */
static double air_time_s(const wr_summary *summary)
{
    return round(summary->simulated_s * 1e6) / 1e6;
}

void wr_render_json(wr_json *json, const wr_summary *summary)
{
    wr_json_count(json, "format", WR_SUMMARY_FORMAT);
    wr_json_number(json, "trials", summary->trials);
    wr_json_number(json, "simulated_s", air_time_s(summary));
    wr_json_bool(json, "interrupted", summary->was_interrupted);
    wr_json_use_separator(json, JSON_SEPARATOR);
    for (wr_warning_kind kind = 0; (int)kind < WR_WARNING_KINDS; kind++) {
        const char *text = summary->warnings.texts[kind];
        const path_text path = warning_path(kind, JSON_SEPARATOR);
        text[0] != '\0' ? wr_json_string(json, path.text, text)
                        : wr_json_number(json, path.text, NAN);
    }
    for (estimate_part part = VALUE; part < PART_COUNT; part++) {
        put_figures(json, summary, part);
    }
    wr_json_use_separator(json, '.');
}

bool wr_group_names_add(wr_group_names *names, const wr_name *name)
{
    for (size_t i = 0; i < names->count; i++) {
        if (strcmp(names->items[i].text, name->text) == 0) {
            return true;
        }
    }
    return WR_PUSH(*names, *name);
}

static bool has_column(const wr_metric *metric, estimate_part part)
{
    return part == VALUE ||
           (part == HALF_WIDTH ? metric->denominator != WR_SUM_NONE : wr_metric_has_bounds(metric));
}

void wr_render_csv_header(FILE *out, const wr_summary *summary, const wr_group_names *groups)
{
    fputs("format,trials,simulated_s", out);
    for (size_t i = 0; i < wr_figure_count(); i++) {
        const wr_figure figure = wr_figure_at(i);
        for (estimate_part part = VALUE; part < PART_COUNT; part++) {
            if (has_column(figure.metric, part)) {
                fprintf(out, ",%s%s", PREFIXES[part], wr_figure_path_of(figure).text);
            }
        }
    }
    const size_t count = groups != NULL ? groups->count : summary->group_count;
    for (size_t i = 0; i < count * WR_OUTCOME_METRICS; i++) {
        const size_t g = i / WR_OUTCOME_METRICS;
        const wr_name *name = groups != NULL ? &groups->items[g] : &summary->groups[g].name;
        for (estimate_part part = VALUE; part < PART_COUNT; part++) {
            if (has_column(outcome_metric(i % WR_OUTCOME_METRICS), part)) {
                fputc(',', out);
                wr_render_csv_text(out, group_path(part, name, i % WR_OUTCOME_METRICS, '.').text);
            }
        }
    }
    for (wr_warning_kind kind = 0; (int)kind < WR_WARNING_KINDS; kind++) {
        fprintf(out, ",%s", warning_path(kind, '.').text);
    }
}

bool wr_is_warning_column(const char *name, wr_warning_kind kind)
{
    return strcmp(name, warning_path(kind, '.').text) == 0;
}

bool wr_is_summary_column(const char *name)
{
    bool is_column = strcmp(name, "format") == 0 || strcmp(name, "trials") == 0 ||
                     strcmp(name, "simulated_s") == 0;
    for (estimate_part part = VALUE; part < PART_COUNT; part++) {
        const size_t length = strlen(PREFIXES[part]);
        is_column |=
            strncmp(name, PREFIXES[part], length) == 0 && wr_metric_find(name + length) != NULL;
    }
    for (wr_warning_kind kind = 0; (int)kind < WR_WARNING_KINDS; kind++) {
        is_column |= wr_is_warning_column(name, kind);
    }
    return is_column;
}

static bool is_quantity(const char *text)
{
    char *unit = NULL;
    return isfinite(strtod(text, &unit)) && unit != text && (*unit == '\0' || wr_is_unit(unit));
}

void wr_render_csv_text(FILE *out, const char *text)
{
    const char first = text[strspn(text, " ")];
    const bool needs_guard =
        first != '\0' && strchr("=+-@'\t\r", first) != NULL && !is_quantity(text);
    const char *quote = strpbrk(text, "\",;\t\r\n") != NULL ? "\"" : "";
    fprintf(out, "%s%s", quote, needs_guard ? "'" : "");
    for (; *text != '\0'; text++) {
        if (*text == '"') {
            fputc('"', out);
        }
        fputc(*text, out);
    }
    fputs(quote, out);
}

static void put_cell(FILE *out, double value)
{
    fprintf(out, ",%s", isfinite(value) ? wr_quantity_format(value + 0.0, WR_PLAIN).text : "");
}

/* NULL gives empty cells. */
static void put_estimate(FILE *out, const wr_metric *metric, const wr_estimate *estimate)
{
    for (estimate_part part = VALUE; part < PART_COUNT; part++) {
        if (has_column(metric, part)) {
            put_cell(out, estimate != NULL ? part_of(estimate, part) : (double)NAN);
        }
    }
}

static const wr_group_summary *group_named(const wr_summary *summary, const wr_name *name)
{
    for (size_t i = 0; i < summary->group_count; i++) {
        if (strcmp(summary->groups[i].name.text, name->text) == 0) {
            return &summary->groups[i];
        }
    }
    return NULL;
}

void wr_render_csv_values(FILE *out, const wr_summary *summary, const wr_group_names *groups)
{
    fprintf(out, "%d", WR_SUMMARY_FORMAT);
    put_cell(out, summary->trials);
    put_cell(out, air_time_s(summary));
    for (size_t i = 0; i < wr_figure_count(); i++) {
        put_estimate(out, wr_figure_at(i).metric, &summary->figures[i]);
    }
    for (size_t g = 0; g < (groups != NULL ? groups->count : summary->group_count); g++) {
        const wr_group_summary *group =
            groups != NULL ? group_named(summary, &groups->items[g]) : &summary->groups[g];
        for (size_t m = 0; m < WR_OUTCOME_METRICS; m++) {
            put_estimate(out, outcome_metric(m), group != NULL ? &group->figures[m] : NULL);
        }
    }
    for (size_t kind = 0; kind < WR_WARNING_KINDS; kind++) {
        put_cell(out, summary->warnings.texts[kind][0] != '\0');
    }
}
