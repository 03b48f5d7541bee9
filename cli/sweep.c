/* `wirange sweep`: runs a scenario over a grid of settings. */
#include "analysis/sweep/sweep.h"

#include <stdlib.h>
#include <sys/stat.h>
#include <time.h>
#include <unistd.h>

#include "analysis/sweep/journal.h"
#include "cli/common/inputs.h"
#include "cli/common/outputs.h"
#include "cli/common/terminal.h"
#include "cli/common/warnings.h"
#include "util/text.h"

enum { REPORT_PERIOD_S = 10 };

/* Where the rows go: into a journal, or else to a stream in their order. */
typedef struct {
    wr_row_sink sink;
    wr_shard shard;
    wr_staged_file file;
    bool is_journal;
    FILE *stream;
    size_t next_point; /* that the stream waits for */
    size_t done;
    size_t wanted;
    time_t reported_at;
} output;

static bool print_ready_rows(output *self, const wr_sweep_table *table, wr_error *error)
{
    for (; self->next_point < table->points && table->rows[self->next_point] != NULL;
         self->next_point += self->shard.count) {
        fprintf(self->stream, "%s\n", table->rows[self->next_point]);
    }
    return self->stream == stdout ? cli_flush_output(error) : wr_staged_publish(&self->file, error);
}

static bool take_row(wr_row_sink *sink, const wr_sweep_table *table, size_t point, wr_error *error)
{
    output *self = (output *)sink;
    self->done++;
    /* A terminal has its bar; a batch job's log gets a line now and then. */
    if (!isatty(STDERR_FILENO) &&
        (self->done == self->wanted || time(NULL) >= self->reported_at + REPORT_PERIOD_S)) {
        cli_say("%zu of %zu points done", self->done, self->wanted);
        self->reported_at = time(NULL);
    }
    return self->is_journal ? wr_journal_add(&self->file, table->rows[point], error)
                            : print_ready_rows(self, table, error);
}

static bool run_points(const cli_arguments *arguments, const wr_sweep *sweep, wr_sweep_table *table,
                       output *out, wr_error *error)
{
    for (size_t point = out->shard.index; point < table->points; point += out->shard.count) {
        out->wanted++;
        out->done += table->rows[point] != NULL;
    }
    if (out->done > 0) {
        cli_say("resuming: %zu of %zu points are done already", out->done, out->wanted);
    }
    wr_job_options job_options;
    const bool has_run = cli_job_options(arguments, &job_options, error) &&
                         wr_sweep_run(sweep, table, out->shard, &job_options, &out->sink, error);
    cli_end_progress();
    return has_run && (out->done == out->wanted ||
                       cli_ran_to_end(out->is_journal ? "the same command goes on from here"
                                                      : "a sweep with -o FILE can be resumed",
                                      error));
}

static bool is_regular_file(FILE *stream)
{
    struct stat status;
    return fstat(fileno(stream), &status) == 0 && S_ISREG(status.st_mode);
}

static bool sweep_to_stream(const cli_arguments *arguments, const wr_sweep *sweep,
                            wr_sweep_table *table, output *out, wr_error *error)
{
    const char *path = cli_value(arguments, CLI_OUTPUT);
    if (path != NULL && !wr_staged_open(&out->file, path, error)) {
        return false;
    }
    out->stream = path != NULL ? out->file.out : stdout;
    if (out->shard.shares_output && !is_regular_file(out->stream)) {
        return wr_fail(error, WR_BAD_INPUT, "the rows of %u ranks would be mixed up; add -o FILE",
                       out->shard.count);
    }
    fprintf(out->stream, "%s\n", table->header);
    return run_points(arguments, sweep, table, out, error);
}

static bool merge_if_last(wr_sweep_table *table, const char *path, const char *own_path,
                          wr_shard shard, wr_error *error)
{
    wr_journal_gather(table, path, shard);
    if (table->row_count < table->points) {
        cli_say("%s is done; the last shard to end writes %s", own_path, path);
        return true;
    }
    cli_say("merging all %u shards into %s", shard.count, path);
    return wr_journal_save(path, table, error);
}

static bool sweep_to_file(const cli_arguments *arguments, const wr_sweep *sweep,
                          wr_sweep_table *table, output *out, wr_error *error)
{
    const char *path = cli_value(arguments, CLI_OUTPUT);
    const bool is_launched = out->shard.is_launched;
    char shard_path[PATH_MAX];
    wr_shard_path(path, out->shard, shard_path);
    const char *own_path = is_launched ? shard_path : path;
    out->is_journal = true;
    return (cli_value(arguments, CLI_FORCE) != NULL ||
            (wr_journal_resume(table, path, error) &&
             (!is_launched || wr_journal_resume(table, own_path, error)))) &&
           wr_journal_open(&out->file, own_path, table, error) &&
           wr_shard_note_array(out->shard, path, error) &&
           run_points(arguments, sweep, table, out, error) &&
           wr_journal_save(own_path, table, error) &&
           (!is_launched || merge_if_last(table, path, own_path, out->shard, error));
}

static bool check_output(const cli_arguments *arguments, const wr_sweep *sweep, wr_error *error)
{
    const char *path = cli_value(arguments, CLI_OUTPUT);
    /* Without --force, only a file of this very sweep is ever written to. */
    const size_t points =
        cli_value(arguments, CLI_FORCE) != NULL ? wr_grid_points(&sweep->grid) : 1;
    bool is_safe = true;
    for (size_t point = 0; path != NULL && is_safe && point < points; point++) {
        wr_scenario scenario;
        is_safe = wr_sweep_load(sweep, point, &scenario, error) &&
                  cli_check_not_input(arguments, &scenario, path, error);
        wr_scenario_free(&scenario);
    }
    return is_safe;
}

static bool run_sweep(const cli_arguments *arguments, const wr_sweep *sweep, wr_error *error)
{
    const char *shard = cli_value(arguments, CLI_SHARD);
    const char *path = cli_value(arguments, CLI_OUTPUT);
    struct stat status;
    const bool is_stream = path == NULL || (stat(path, &status) == 0 && !S_ISREG(status.st_mode));
    wr_sweep_table table = {0};
    output out = {.sink = {take_row}, .reported_at = time(NULL)};
    uint32_t jobs = 0;
    bool has_run =
        cli_count(arguments, CLI_JOBS, 1, WR_MAX_JOBS, &jobs, error) &&
        (shard != NULL ? wr_shard_parse(shard, &out.shard, error)
                       : wr_shard_from_environment(&out.shard, is_stream ? NULL : path, error)) &&
        wr_sweep_plan(sweep, &table, error) && check_output(arguments, sweep, error);
    if (has_run && out.shard.index == 0) {
        cli_warn_of_sweep(sweep);
    }
    if (has_run && out.shard.is_rerun) {
        cli_say("running shard %u/%u again, as part of the array in %s" WR_ARRAY_NOTE_SUFFIX
                "; delete that file to divide the sweep anew",
                out.shard.index, out.shard.count, path);
    } else if (has_run && out.shard.is_launched) {
        cli_say("running shard %u/%u, as the launcher has it", out.shard.index, out.shard.count);
    }
    out.next_point = out.shard.index;
    has_run =
        has_run &&
        (is_stream ? sweep_to_stream : sweep_to_file)(arguments, sweep, &table, &out, error) &&
        cli_warn_of_rows(&table, error);
    wr_staged_close(&out.file);
    wr_sweep_table_free(&table);
    return has_run;
}

static bool build_grid(const cli_arguments *arguments, wr_grid *grid, wr_error *error)
{
    const cli_strings *cases = &arguments->options[CLI_CASE];
    const cli_strings *keys = &arguments->options[CLI_VARY];
    bool is_ok =
        cases->count + keys->count > 0 ||
        wr_fail(error, WR_BAD_INPUT, "expected --vary KEY=A,B,C; see 'wirange sweep --help'");
    for (size_t i = 0; is_ok && i < cases->count; i++) {
        is_ok = wr_grid_add_case(grid, cases->items[i], error);
    }
    for (size_t i = 0; is_ok && i < keys->count; i++) {
        is_ok = wr_grid_vary(grid, keys->items[i], error);
    }
    return is_ok;
}

static bool sweep_command(const cli_arguments *arguments, wr_error *error)
{
    wr_sweep sweep = {.base.path = arguments->operands.items[0]};
    cli_changes changes;
    char *text = NULL;
    /* The file is read once, so that editing it does not change a sweep under way. */
    const bool is_ready =
        cli_gather_changes(arguments, &changes, error) &&
        build_grid(arguments, &sweep.grid, error) &&
        (text = wr_text_read(sweep.base.path, WR_MAX_SCENARIO_BYTES, error)) != NULL;
    sweep.base.text = text;
    sweep.base.changes = changes.list.items;
    sweep.base.change_count = changes.list.count;
    const bool has_run = is_ready && run_sweep(arguments, &sweep, error);
    free(text);
    free(changes.list.items);
    wr_grid_free(&sweep.grid);
    return has_run;
}

const cli_command cli_sweep = {
    .name = "sweep",
    .operands = "SCENARIO",
    .least_operands = 1,
    .most_operands = 1,
    .summary = "run a scenario over a grid of settings, into CSV",
    .details = "Runs every combination of the values, and writes a row for each. With -o, the\n"
               "same command resumes a sweep that was interrupted. Under mpirun, srun or a Slurm\n"
               "array each process takes a shard by itself, and the last to end merges them into\n"
               "that file. A rerun of some of an array's tasks does just their shards.",
    .options = {CLI_VARY, CLI_CASE, CLI_SET, CLI_SEED, CLI_TRIALS, CLI_JOBS, CLI_OUTPUT, CLI_SHARD,
                CLI_FORCE},
    .run = sweep_command,
};
