#include "analysis/papers/render.h"

#include <string.h>

enum { FORMAT = 1, TEXT_COLUMNS = 100, CLAIM_COLUMNS = 47 };

static const char *const VERDICTS[] = {
    [WR_VERDICT_HOLDS] = "holds",
    [WR_VERDICT_UNDECIDED] = "undecided",
    [WR_VERDICT_FAILS] = "fails",
};

static const char NOISE_NOTE[] =
    "\"Within noise\" means that our interval is too wide to say whether a bound holds.";

static bool starts_paper(const wr_reproduced_exhibit *reproduced)
{
    return reproduced->exhibit == reproduced->paper->exhibits;
}

static wr_label quantity_of(const wr_exhibit *exhibit)
{
    return exhibit->unit[0] != '\0' ? wr_label_of("%s (%s)", exhibit->y_label, exhibit->unit)
                                    : wr_label_of("%s", exhibit->y_label);
}

static void put_wrapped(FILE *out, const char *first_indent, const char *indent, const char *text)
{
    for (const char *before = first_indent; *text != '\0'; before = indent) {
        size_t length = strlen(text);
        if (length > TEXT_COLUMNS - strlen(before)) {
            for (length = TEXT_COLUMNS - strlen(before); length > 1 && text[length] != ' ';) {
                length--;
            }
        }
        fprintf(out, "%s%.*s\n", before, (int)length, text);
        text += length + (text[length] == ' ');
    }
}

static void put_curves(FILE *out, const wr_reproduced_exhibit *reproduced)
{
    const wr_exhibit *exhibit = reproduced->exhibit;
    const int width = reproduced->step_count > 8 ? 8 : 9;
    fprintf(out, "  %s, by: %s\n  %-25s", quantity_of(exhibit).text, exhibit->x.label, "");
    for (size_t step = 0; step < reproduced->step_count; step++) {
        fprintf(out, "%*s", width, reproduced->steps[step].text);
    }
    for (size_t c = 0; c < reproduced->curve_count; c++) {
        double widest = 0;
        fprintf(out, "\n  %-25s", exhibit->curves[c].label);
        for (size_t step = 0; step < reproduced->step_count; step++) {
            fprintf(out, "%*.2f", width, reproduced->values[c][step]);
            widest = fmax(widest, reproduced->ci95[c][step]);
        }
        if (widest > 0) {
            fprintf(out, "  +-%.2f", widest);
        }
    }
    fputs("\n\n", out);
}

void wr_show_as_text(FILE *out, const wr_reproduction *reproduction)
{
    fprintf(out,
            "Every curve is computed by this run%s. "
            "+- is the widest 95%% interval of a simulated one.\n"
            "A difference is ours less the paper's; between two ranges, at each end.\n%s\n",
            reproduction->is_quick ? ", in quick mode" : "", NOISE_NOTE);
    for (size_t i = 0; i < reproduction->reproduced.count; i++) {
        const wr_reproduced_exhibit *reproduced = &reproduction->reproduced.items[i];
        const wr_exhibit *exhibit = reproduced->exhibit;
        if (starts_paper(reproduced)) {
            fputs("\n\n", out);
            put_wrapped(out, "== ", "   ", reproduced->paper->citation);
        }
        fprintf(out, "\n%s: %s\n", exhibit->name, exhibit->title);
        put_curves(out, reproduced);
        fprintf(out, "  %-*s%16s%18s%18s\n", CLAIM_COLUMNS, "", "paper", "ours", "difference");
        for (const wr_claim *claim = exhibit->claims; claim->what != NULL; claim++) {
            const wr_comparison found = wr_compare(reproduced, claim);
            fprintf(out, "  %-*s%16s%18s%18s\n", CLAIM_COLUMNS, claim->what, found.paper_text,
                    found.our_text, found.gap_text);
        }
        put_wrapped(out, "  Note: ", "  ", exhibit->note != NULL ? exhibit->note : "");
    }
}

static void put_markdown_notes(FILE *out, const wr_paper *paper)
{
    fputc('\n', out);
    for (const wr_exhibit *exhibit = paper->exhibits;
         exhibit < paper->exhibits + paper->exhibit_count; exhibit++) {
        if (exhibit->note != NULL) {
            put_wrapped(out, "- ", "  ",
                        wr_label_of("**%s.** %s", exhibit->name, exhibit->note).text);
        }
    }
}

void wr_show_as_markdown(FILE *out, const wr_reproduction *reproduction)
{
    for (size_t i = 0; i < reproduction->reproduced.count; i++) {
        const wr_reproduced_exhibit *reproduced = &reproduction->reproduced.items[i];
        const wr_paper *paper = reproduced->paper;
        const wr_exhibit *exhibit = reproduced->exhibit;
        if (starts_paper(reproduced)) {
            fprintf(out,
                    "%s### `%s`\n\n%s.\n\n"
                    "| Exhibit | Of | Paper | Ours | Difference |\n|---|---|---|---|---|\n",
                    i > 0 ? "\n" : "", paper->name, paper->citation);
        }
        for (const wr_claim *claim = exhibit->claims; claim->what != NULL; claim++) {
            const wr_comparison found = wr_compare(reproduced, claim);
            const wr_label head = wr_label_of("**%s.** %s. %s", exhibit->name, exhibit->title,
                                              quantity_of(exhibit).text);
            fprintf(out, "| %s | %s | %s | %s | %s |\n", claim == exhibit->claims ? head.text : "",
                    claim->what, found.paper_text, found.our_text, found.gap_text);
        }
        if (exhibit == &paper->exhibits[paper->exhibit_count - 1]) {
            put_markdown_notes(out, paper);
        }
    }
}

static void put_json_claim(wr_json *json, const char *path, const wr_reproduced_exhibit *reproduced,
                           const wr_claim *claim)
{
    const wr_comparison found = wr_compare(reproduced, claim);
    const struct {
        const char *name;
        double value;
    } members[] = {
        {"paper_low", claim->low},
        {"paper_high", claim->high},
        {"low", found.low},
        {"high", found.high},
        {"low_difference", found.low_gap},
        {"high_difference", found.high_gap},
    };
    for (size_t i = 0; i < WR_COUNT_OF(members); i++) {
        wr_json_number(json,
                       wr_label_of("%s|claims|%s|%s", path, claim->what, members[i].name).text,
                       members[i].value);
    }
    if (found.is_bound) {
        wr_json_string(json, wr_label_of("%s|claims|%s|verdict", path, claim->what).text,
                       VERDICTS[found.verdict]);
    }
}

static void put_json_curves(wr_json *json, const char *path,
                            const wr_reproduced_exhibit *reproduced,
                            const double (*values)[WR_MOST_STEPS])
{
    for (size_t c = 0; c < reproduced->curve_count; c++) {
        for (size_t step = 0; step < reproduced->step_count; step++) {
            wr_json_number(json,
                           wr_label_of("%s|%s|%s", path, reproduced->exhibit->curves[c].label,
                                       reproduced->steps[step].text)
                               .text,
                           values[c][step]);
        }
    }
}

void wr_show_as_json(wr_json *json, const wr_reproduction *reproduction)
{
    json->separator = '|';
    wr_json_count(json, "format", FORMAT);
    wr_json_bool(json, "quick", reproduction->is_quick);
    for (size_t i = 0; i < reproduction->reproduced.count; i++) {
        const wr_reproduced_exhibit *reproduced = &reproduction->reproduced.items[i];
        const wr_exhibit *exhibit = reproduced->exhibit;
        const wr_label path = wr_label_of("papers|%s|%s", reproduced->paper->name, exhibit->name);
        wr_json_string(json, wr_label_of("%s|title", path.text).text, exhibit->title);
        wr_json_string(json, wr_label_of("%s|x", path.text).text, exhibit->x.label);
        wr_json_string(json, wr_label_of("%s|y", path.text).text, quantity_of(exhibit).text);
        put_json_curves(json, wr_label_of("%s|curves", path.text).text, reproduced,
                        reproduced->values);
        put_json_curves(json, wr_label_of("%s|ci95", path.text).text, reproduced, reproduced->ci95);
        for (const wr_claim *claim = exhibit->claims; claim->what != NULL; claim++) {
            put_json_claim(json, path.text, reproduced, claim);
        }
    }
}

static wr_plot plot_of(const wr_reproduced_exhibit *reproduced)
{
    const wr_exhibit *exhibit = reproduced->exhibit;
    const bool is_numeric = strchr(exhibit->x.values, '/') == NULL;
    wr_plot plot = {.kind = WR_PLOT_CURVES,
                    .x_label = wr_label_of("%s", exhibit->x.label),
                    .y_label = quantity_of(exhibit)};
    for (size_t step = 0; !is_numeric && step < reproduced->step_count; step++) {
        WR_PUSH(plot.categories, wr_label_of("%s", reproduced->steps[step].text));
    }
    for (uint32_t c = 0; reproduced->step_count > 1 && c < reproduced->curve_count; c++) {
        wr_series *series = wr_plot_add_series(&plot, exhibit->curves[c].label, c);
        series->is_dashed = strstr(exhibit->curves[c].label, "simulated") != NULL;
        for (size_t step = 0; step < reproduced->step_count; step++) {
            wr_series_add(series,
                          is_numeric ? strtod(reproduced->steps[step].text, NULL) : (double)step,
                          reproduced->values[c][step], reproduced->ci95[c][step]);
        }
    }
    return plot;
}

static void put_html_claims(FILE *out, const wr_reproduced_exhibit *reproduced)
{
    fputs("<div "
          "class=\"beside\"><table>\n"
          "<tr><th></th><th>Paper</th><th>Ours</th><th>Difference</th></tr>\n",
          out);
    for (const wr_claim *claim = reproduced->exhibit->claims; claim->what != NULL; claim++) {
        const wr_comparison found = wr_compare(reproduced, claim);
        fputs("<tr>", out);
        wr_markup_element(out, "td", claim->what);
        fprintf(out, "<td>%s</td><td>%s</td><td>%s</td></tr>\n", found.paper_text, found.our_text,
                found.gap_text);
    }
    fputs("</table>\n", out);
    wr_markup_element(out, "p", reproduced->exhibit->note != NULL ? reproduced->exhibit->note : "");
    fputs("</div>\n", out);
}

bool wr_show_on_page(wr_page *page, const wr_reproduction *reproduction, wr_error *error)
{
    FILE *out = page->html.out;
    fprintf(out,
            "<p>Every curve is computed by this run%s. A difference is ours less the paper's; "
            "between two ranges, at each end. %s</p>\n",
            reproduction->is_quick ? ", in quick mode" : "", NOISE_NOTE);
    for (size_t i = 0; i < reproduction->reproduced.count; i++) {
        const wr_reproduced_exhibit *reproduced = &reproduction->reproduced.items[i];
        const wr_exhibit *exhibit = reproduced->exhibit;
        if (starts_paper(reproduced)) {
            wr_markup_element(out, "h2", reproduced->paper->citation);
        }
        wr_markup_element(out, "h3", wr_label_of("%s: %s", exhibit->name, exhibit->title).text);
        wr_plot plot = plot_of(reproduced);
        if (!wr_page_add_plot(page, &plot,
                              wr_label_of("%s %s", reproduced->paper->name, exhibit->name).text,
                              wr_label_of("Our version of %s.", exhibit->name).text, error)) {
            return false;
        }
        put_html_claims(out, reproduced);
    }
    return true;
}
