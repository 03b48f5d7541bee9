#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "analysis/render.h"
#include "util/units.h"

static void put_figures(wr_json *json, const char *prefix, const double *values)
{
    for (size_t i = 0; i < wr_figure_count(); i++) {
        char path[WR_JSON_PATH_BYTES];
        snprintf(path, sizeof path, "%s%s", prefix, wr_figure_path_of(wr_figure_at(i)).text);
        wr_json_number(json, path, values[i]);
    }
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
    put_figures(json, "", summary->values);
    put_figures(json, "ci95.", summary->ci95);
}

static bool has_interval(size_t figure)
{
    return wr_figure_at(figure).metric->denominator != WR_SUM_NONE;
}

void wr_render_csv_header(FILE *out)
{
    fputs("format,trials,simulated_s", out);
    for (size_t i = 0; i < wr_figure_count(); i++) {
        const wr_figure_path path = wr_figure_path_of(wr_figure_at(i));
        fprintf(out, ",%s", path.text);
        if (has_interval(i)) {
            fprintf(out, ",ci95.%s", path.text);
        }
    }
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

void wr_render_csv_values(FILE *out, const wr_summary *summary)
{
    fprintf(out, "%d", WR_SUMMARY_FORMAT);
    put_cell(out, summary->trials);
    put_cell(out, air_time_s(summary));
    for (size_t i = 0; i < wr_figure_count(); i++) {
        put_cell(out, summary->values[i]);
        if (has_interval(i)) {
            put_cell(out, summary->ci95[i]);
        }
    }
}
