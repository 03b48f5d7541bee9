/* `wirange reproduce`: computes the papers' results again. */
#include <string.h>

#include "analysis/papers/render.h"
#include "cli/common/inputs.h"
#include "cli/common/outputs.h"
#include "cli/common/pages.h"
#include "cli/common/terminal.h"

static const wr_paper *const PAPERS[WR_PAPERS] = {
    &wr_ranging_paper, &wr_deadline_paper,  &wr_preemption_paper,
    &wr_chapter_paper, &wr_courteous_paper, &wr_massive_paper,
};

static bool choose_papers(const cli_strings *names, wr_reproduction *reproduction, wr_error *error)
{
    bool is_named[WR_PAPERS] = {false};
    for (size_t i = 0; i < names->count; i++) {
        size_t paper = 0;
        while (paper < WR_PAPERS && strcmp(PAPERS[paper]->name, names->items[i]) != 0) {
            paper++;
        }
        if (paper == WR_PAPERS) {
            return wr_fail(error, WR_BAD_INPUT,
                           "there is no paper '%s'; expected ranging, deadline, preemption, "
                           "chapter, courteous or massive",
                           names->items[i]);
        }
        is_named[paper] = true;
    }
    for (size_t paper = 0; paper < WR_PAPERS; paper++) {
        if (is_named[paper] || names->count == 0) {
            reproduction->papers[reproduction->paper_count++] = PAPERS[paper];
        }
    }
    return true;
}

static bool print(const cli_arguments *arguments, const wr_reproduction *reproduction,
                  wr_error *error)
{
    if (cli_value(arguments, CLI_JSON) != NULL) {
        wr_json json = wr_json_begin(WR_JSON_INDENTED);
        wr_show_as_json(&json, reproduction);
        return cli_print_json(&json, error);
    }
    (cli_value(arguments, CLI_MARKDOWN) != NULL ? wr_show_as_markdown
                                                : wr_show_as_text)(stdout, reproduction);
    return true;
}

static bool save_page(const cli_arguments *arguments, const wr_reproduction *reproduction,
                      wr_error *error)
{
    if (cli_value(arguments, CLI_OUTPUT) == NULL && cli_value(arguments, CLI_SVG) == NULL) {
        return true;
    }
    wr_page page = {0};
    const bool was_saved = wr_page_begin(&page, "The papers, reproduced", error) &&
                           wr_show_on_page(&page, reproduction, error) &&
                           cli_save_page(arguments, &page, error);
    wr_page_free(&page);
    return was_saved;
}

static bool reproduce(const cli_arguments *arguments, wr_error *error)
{
    wr_reproduction reproduction = {.is_quick = cli_value(arguments, CLI_QUICK) != NULL};
    wr_job_options job_options;
    cli_changes changes;
    bool is_ok = cli_gather_changes(arguments, &changes, error) &&
                 choose_papers(&arguments->operands, &reproduction, error) &&
                 cli_check_output(arguments, NULL, cli_value(arguments, CLI_OUTPUT), error) &&
                 cli_job_options(arguments, &job_options, error);
    reproduction.changes = changes.list.items;
    reproduction.change_count = changes.list.count;
    is_ok = is_ok && wr_reproduce(&reproduction, &job_options, error);
    cli_end_progress();
    is_ok = is_ok && cli_ran_to_end("name one paper, or add --quick, for a shorter run", error) &&
            print(arguments, &reproduction, error) && save_page(arguments, &reproduction, error);
    free(reproduction.reproduced.items);
    free(changes.list.items);
    return is_ok;
}

const cli_command cli_reproduce = {
    .name = "reproduce",
    .operands = "[PAPER]...",
    .least_operands = 0,
    .most_operands = SIZE_MAX,
    .summary = "compute the papers' results, and show them beside the papers' own",
    .details = "Rebuilds the tables and figures of five papers and of one benchmark from\n"
               "scenarios that are built in, and states each difference. A PAPER is ranging,\n"
               "deadline, preemption, chapter, courteous or massive; without one, all are done.\n"
               "-o writes an HTML page with the plots as well.",
    .options = {CLI_SEED, CLI_JOBS, CLI_QUICK, CLI_JSON, CLI_MARKDOWN, CLI_OUTPUT, CLI_SVG,
                CLI_FORCE},
    .run = reproduce,
};
