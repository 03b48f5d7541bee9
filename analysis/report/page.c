#include "analysis/report/page.h"

#include <ctype.h>
#include <string.h>

static const char HEAD[] =
    "<!DOCTYPE html>\n<html lang=\"en\">\n<head>\n<meta charset=\"utf-8\">\n"
    "<meta name=\"viewport\" content=\"width=device-width, initial-scale=1\">\n"
    "<meta http-equiv=\"Content-Security-Policy\" content=\"default-src 'none'; "
    "style-src 'unsafe-inline'; img-src data:\">\n"
    "<style>\n"
    "body { font: 15px/1.45 Helvetica, Arial, sans-serif; color: #222; background: #fff;\n"
    "       max-width: 1240px; margin: 2em auto; padding: 0 1.5em; overflow-wrap: anywhere }\n"
    "h1 { font-size: 1.6em } h3 { font-size: 1.05em; margin: 1.6em 0 .4em }\n"
    "h2 { font-size: 1.25em; margin-top: 1.8em; border-bottom: 1px solid #ccc }\n"
    "figure { display: inline-block; vertical-align: top; width: min(100%, 590px);\n"
    "         margin: 1em 24px 1em 0; break-inside: avoid }\n"
    "figure svg { display: block; width: 100%; height: auto }\n"
    "figcaption { font-size: .9em; color: #444; padding: .3em 1em 0 }\n"
    "table { border-collapse: collapse; font-size: .9em; font-variant-numeric: tabular-nums;\n"
    "        margin: .6em 0; overflow-wrap: normal }\n"
    "th, td { padding: .15em .8em; text-align: right; border-bottom: 1px solid #eee }\n"
    "th { border-bottom: 1px solid #999; padding-top: .8em; vertical-align: bottom }\n"
    "th:first-child, td:first-child { text-align: left } td[colspan] { text-align: center }\n"
    ".beside { display: inline-block; vertical-align: top; width: min(100%, 590px) }\n"
    ".beside td + td { white-space: nowrap }\n"
    ".tables { display: flex; flex-wrap: wrap; gap: 0 2.5em; align-items: start }\n"
    "td:first-child { white-space: pre-wrap } td small { color: #666 }\n"
    "pre { background: #f6f6f6; padding: 1em; columns: 20em; font-size: .85em;\n"
    "      white-space: pre-wrap }\n"
    "summary { cursor: pointer; font-weight: bold; margin-top: 1em } a { color: #0072b2 }\n"
    "figcaption a { white-space: nowrap }\n"
    "footer { margin-top: 3em; color: #666; font-size: .85em }\n"
    "@media print { figcaption a { display: none } }\n"
    "</style>\n";

bool wr_page_begin(wr_page *page, const char *title, wr_error *error)
{
    if (!wr_memory_text_open(&page->html, error)) {
        return false;
    }
    FILE *out = page->html.out;
    fputs(HEAD, out);
    wr_markup_element(out, "title", title);
    fputs("</head>\n<body>\n", out);
    wr_markup_element(out, "h1", title);
    return true;
}

bool wr_page_end(wr_page *page, wr_error *error)
{
    fputs("<footer>Made by wirange " WR_VERSION ".</footer>\n</body>\n</html>\n", page->html.out);
    page->html.text = wr_memory_text_close(&page->html, error);
    page->html.out = NULL;
    return page->html.text != NULL;
}

void wr_page_free(wr_page *page)
{
    if (page->html.out != NULL) {
        fclose(page->html.out);
    }
    free(page->html.text);
    for (size_t i = 0; i < page->figures.count; i++) {
        free(page->figures.items[i].svg);
    }
    free(page->figures.items);
}

static void name_file(wr_page_figure *figure, size_t number, const char *name)
{
    char *out =
        figure->file_name + snprintf(figure->file_name, sizeof figure->file_name, "%02zu-", number);
    for (; *name != '\0' && out < figure->file_name + sizeof figure->file_name - sizeof ".svg";
         name++) {
        if (isalnum((unsigned char)*name)) {
            *out++ = (char)tolower((unsigned char)*name);
        } else if (out[-1] != '-') {
            *out++ = '-';
        }
    }
    memcpy(out - (out[-1] == '-'), ".svg", sizeof ".svg");
}

static bool add_figure(wr_page *page, const wr_plot *plot, const char *name, const char *caption,
                       wr_error *error)
{
    const size_t number = page->figures.count + 1;
    wr_page_figure figure = {.svg =
                                 wr_plot_svg(plot, wr_label_of("figure%zu", number).text, error)};
    if (figure.svg == NULL) {
        return false;
    }
    name_file(&figure, number, name);
    if (!WR_PUSH(page->figures, figure)) {
        free(figure.svg);
        return wr_fail_memory(error);
    }
    FILE *out = page->html.out;
    fprintf(out, "<figure>\n%s<figcaption><b>%zu.</b> ", strstr(figure.svg, "<svg"), number);
    wr_markup_text(out, caption);
    fprintf(out, " <a download=\"%s\" href=\"data:image/svg+xml;base64,", figure.file_name);
    wr_markup_base64(out, figure.svg);
    fputs("\">Save SVG</a></figcaption>\n</figure>", out);
    return true;
}

bool wr_page_add_plot(wr_page *page, wr_plot *plot, const char *name, const char *caption,
                      wr_error *error)
{
    const bool was_added = wr_plot_is_empty(plot) || add_figure(page, plot, name, caption, error);
    wr_plot_free(plot);
    return was_added;
}

void wr_page_add_scenario(wr_page *page, const char *summary, const char *text)
{
    fputs("\n<details open>\n", page->html.out);
    wr_markup_element(page->html.out, "summary", summary);
    wr_markup_element(page->html.out, "pre", text);
    fputs("</details>\n", page->html.out);
}
