/* `wirange report`: plots event logs and sweeps on an HTML page. */
#include <string.h>

#include "analysis/report/log_section.h"
#include "analysis/report/sweep_section.h"
#include "cli/common/inputs.h"
#include "cli/common/logs.h"
#include "cli/common/outputs.h"
#include "cli/common/pages.h"
#include "cli/common/terminal.h"
#include "util/text.h"

typedef struct {
    wr_label paths;
    wr_sweep_table table;
} named_sweep;

/* A loopback log is shown as soon as it is read. The rest may belong with later files. */
typedef struct {
    wr_page page;
    wr_log_reader **link_logs; /* with room for every operand */
    size_t link_log_count;
    WR_ARRAY(named_sweep) sweeps;
} report;

static void add_path(wr_label *paths, const char *path)
{
    wr_text_append(paths->text, sizeof paths->text, "%s%s", paths->text[0] != '\0' ? ", " : "",
                   strcmp(path, "-") == 0 ? "standard input" : path);
}

static bool show_logs(report *self, wr_log_reader *const *logs, size_t count, wr_error *error)
{
    wr_label paths = {""};
    for (size_t i = 0; i < count; i++) {
        add_path(&paths, wr_log_reader_header(logs[i])->path);
    }
    wr_markup_element(self->page.html.out, "h2", paths.text);
    wr_log_section *section = wr_log_section_create(error);
    const bool was_shown = section != NULL &&
                           cli_replay_joined(logs, count, &section->replay, error) &&
                           wr_log_section_write(section, &self->page, error);
    wr_log_section_destroy(section);
    return was_shown;
}

static bool take_log(report *self, wr_log_reader *log, wr_error *error)
{
    if (wr_log_reader_header(log)->role != WR_LOG_LOOPBACK) {
        self->link_logs[self->link_log_count++] = log;
        return true;
    }
    const bool was_taken = show_logs(self, &log, 1, error);
    wr_log_reader_close(log);
    return was_taken;
}

/* The shards of a sweep go together. */
static bool take_sweep(report *self, const char *path, wr_sweep_table *table, wr_error *error)
{
    size_t index = 0;
    while (index < self->sweeps.count &&
           !wr_sweep_tables_match(&self->sweeps.items[index].table, table)) {
        index++;
    }
    if (index == self->sweeps.count && !WR_PUSH(self->sweeps, (named_sweep){0})) {
        return wr_fail_memory(error);
    }
    add_path(&self->sweeps.items[index].paths, path);
    return wr_sweep_table_absorb(&self->sweeps.items[index].table, table, error) ||
           wr_fail_within(error, "%s", path);
}

static bool take_file(report *self, const char *path, wr_error *error)
{
    wr_text_line first;
    wr_line_reader *lines = wr_line_reader_open(path, error);
    if (lines == NULL || !wr_line_reader_next(lines, &first, error)) {
        wr_line_reader_close(lines);
        return false;
    }
    if (first.text == NULL || !wr_is_sweep_header(first.text)) {
        const bool is_json = first.text != NULL && strchr(first.text, '{') != NULL;
        wr_log_reader *log = wr_log_reader_adopt(path, lines, &first, error);
        return log != NULL
                   ? take_log(self, log, error)
                   : !is_json && wr_fail(error, WR_BAD_INPUT,
                                         "%s:1: expected an event log or a sweep's CSV", path);
    }
    wr_sweep_table table = {0};
    const bool was_taken = wr_sweep_table_adopt(&table, path, lines, &first, error) &&
                           take_sweep(self, path, &table, error);
    wr_sweep_table_free(&table);
    return was_taken;
}

static bool show_sweep(report *self, const cli_arguments *arguments, const named_sweep *sweep,
                       wr_error *error)
{
    const cli_strings *metrics = &arguments->options[CLI_METRIC];
    const wr_sweep_choice choice = {cli_value(arguments, CLI_X_AXIS), metrics->items,
                                    metrics->count};
    if (sweep->table.row_count < sweep->table.points) {
        cli_say("warning: %s: holds %zu of the sweep's %zu points", sweep->paths.text,
                sweep->table.row_count, sweep->table.points);
    }
    wr_markup_element(self->page.html.out, "h2", sweep->paths.text);
    return wr_sweep_section_write(&sweep->table, &choice, &self->page, error) ||
           wr_fail_within(error, "%s", sweep->paths.text);
}

static bool build(report *self, const cli_arguments *arguments, wr_error *error)
{
    bool is_ok = wr_page_begin(&self->page, "wirange report", error);
    for (size_t i = 0; is_ok && i < arguments->operands.count; i++) {
        is_ok = take_file(self, arguments->operands.items[i], error);
    }
    if (is_ok && self->link_log_count > 0) {
        is_ok = show_logs(self, self->link_logs, self->link_log_count, error);
    }
    for (size_t i = 0; is_ok && i < self->sweeps.count; i++) {
        is_ok = show_sweep(self, arguments, &self->sweeps.items[i], error);
    }
    if (is_ok && self->sweeps.count == 0 &&
        (cli_value(arguments, CLI_METRIC) != NULL || cli_value(arguments, CLI_X_AXIS) != NULL)) {
        cli_say("warning: --metric and --x-axis are for sweeps, and these files are logs");
    }
    return is_ok;
}

static bool report_command(const cli_arguments *arguments, wr_error *error)
{
    const char *path = cli_value(arguments, CLI_OUTPUT);
    if (path == NULL && cli_value(arguments, CLI_SVG) == NULL) {
        return wr_fail(error, WR_BAD_INPUT, "expected -o OUT.html, or --svg DIR");
    }
    report self = {.link_logs = calloc(arguments->operands.count, sizeof(wr_log_reader *))};
    if (self.link_logs == NULL) {
        return wr_fail_memory(error);
    }
    const bool has_run = cli_check_output(arguments, NULL, path, error) &&
                         build(&self, arguments, error) &&
                         cli_save_page(arguments, &self.page, error);
    for (size_t i = 0; i < self.link_log_count; i++) {
        wr_log_reader_close(self.link_logs[i]);
    }
    for (size_t i = 0; i < self.sweeps.count; i++) {
        wr_sweep_table_free(&self.sweeps.items[i].table);
    }
    free(self.link_logs);
    free(self.sweeps.items);
    wr_page_free(&self.page);
    return has_run;
}

const cli_command cli_report = {
    .name = "report",
    .operands = "FILE...",
    .least_operands = 1,
    .most_operands = SIZE_MAX,
    .summary = "plot event logs and sweeps on one HTML page",
    .details = "Writes a page that needs no other file, with gnuplot's SVGs and the scenario\n"
               "used. Each loopback log and each sweep gets a section. The logs of one link's\n"
               "ends are joined, and so are the shards of one sweep. A FILE of - is standard\n"
               "input.",
    .options = {CLI_OUTPUT, CLI_SVG, CLI_METRIC, CLI_X_AXIS, CLI_FORCE},
    .run = report_command,
};
