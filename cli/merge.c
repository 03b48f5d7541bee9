/* `wirange merge`: joins the CSV files of the shards of a sweep. */
#include "analysis/sweep/journal.h"
#include "cli/common/inputs.h"
#include "cli/common/outputs.h"

static bool check_whole(const wr_sweep_table *table, wr_error *error)
{
    size_t first = 0;
    while (first < table->points && table->rows[first] != NULL) {
        first++;
    }
    if (table->points == 0) {
        return wr_fail(error, WR_BAD_INPUT, "these files hold no rows");
    }
    return first == table->points ||
           wr_fail(error, WR_BAD_INPUT,
                   "%zu of the %zu points are missing, the first being point %zu; is a shard left "
                   "out, or unfinished?",
                   table->points - table->row_count, table->points, first);
}

static bool merge(const cli_arguments *arguments, wr_error *error)
{
    const char *path = cli_value(arguments, CLI_OUTPUT);
    wr_sweep_table table = {0};
    bool is_ok = cli_check_output(arguments, NULL, path, error);
    for (size_t i = 0; is_ok && i < arguments->operands.count; i++) {
        is_ok = wr_sweep_table_add_file(&table, arguments->operands.items[i], error);
    }
    is_ok = is_ok && check_whole(&table, error);
    if (is_ok && path == NULL) {
        wr_sweep_table_write(stdout, &table);
    }
    is_ok = is_ok && (path == NULL || wr_journal_save(path, &table, error));
    wr_sweep_table_free(&table);
    return is_ok;
}

const cli_command cli_merge = {
    .name = "merge",
    .operands = "CSV...",
    .least_operands = 1,
    .most_operands = SIZE_MAX,
    .summary = "put the shards of a sweep together",
    .details = "Gives the CSV that the sweep would have written without shards. It fails if a\n"
               "point is missing, or a file is of another sweep.",
    .options = {CLI_OUTPUT, CLI_FORCE},
    .run = merge,
};
