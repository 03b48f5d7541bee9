#include "analysis/sweep/journal.h"

#include <errno.h>
#include <fcntl.h>
#include <string.h>
#include <sys/file.h>
#include <unistd.h>

#include "util/output.h"
#include "util/text.h"

bool wr_journal_resume(wr_sweep_table *table, const char *path, wr_error *error)
{
    if (!wr_output_check(path, true, error)) {
        return false;
    }
    if (wr_output_check(path, false, &(wr_error){0})) {
        return true;
    }
    wr_sweep_table found = {0};
    const bool was_read = wr_sweep_table_read(&found, path, error);
    const bool has_bad_row = !was_read && wr_sweep_tables_match(table, &found);
    const bool has_resumed = was_read && (wr_sweep_table_absorb(table, &found, error) ||
                                          wr_fail_within(error, "%s", path));
    if (!has_resumed) {
        wr_text_append(error->message, sizeof error->message, "; %s",
                       has_bad_row ? "delete that line, and its point is run again"
                                   : "choose another name, or add --force to replace it");
    }
    wr_sweep_table_free(&found);
    return has_resumed;
}

/* Some cluster file systems have no locks, and then there is no guard. */
static bool is_locked(const char *path)
{
    const int descriptor = open(path, O_RDONLY | O_NONBLOCK | O_CLOEXEC);
    const bool locked =
        descriptor >= 0 && flock(descriptor, LOCK_SH | LOCK_NB) != 0 && errno == EWOULDBLOCK;
    if (descriptor >= 0) {
        close(descriptor);
    }
    return locked;
}

static bool check_plain_name(const char *path, wr_error *error)
{
    return !wr_text_ends_in(path, ".gz") ||
           wr_fail(error, WR_BAD_INPUT,
                   "%s: a sweep is written as plain CSV; expected a name without .gz", path);
}

bool wr_journal_open(wr_staged_file *file, const char *path, const wr_sweep_table *table,
                     wr_error *error)
{
    if (is_locked(path)) {
        return wr_fail(error, WR_BAD_INPUT,
                       "%s: another sweep is writing it; give each shard a file of its own", path);
    }
    if (!check_plain_name(path, error) || !wr_staged_open(file, path, error)) {
        return false;
    }
    flock(fileno(file->out), LOCK_EX | LOCK_NB);
    wr_sweep_table_write(file->out, table);
    return wr_staged_publish(file, error);
}

bool wr_journal_add(wr_staged_file *file, const char *row, wr_error *error)
{
    fprintf(file->out, "%s\n", row);
    return wr_staged_publish(file, error);
}

bool wr_journal_save(const char *path, const wr_sweep_table *table, wr_error *error)
{
    wr_staged_file file;
    if (!check_plain_name(path, error) || !wr_staged_open(&file, path, error)) {
        return false;
    }
    wr_sweep_table_write(file.out, table);
    const bool was_saved = wr_staged_publish(&file, error);
    wr_staged_close(&file);
    return was_saved;
}

static bool is_complete(const wr_sweep_table *table, wr_shard shard)
{
    size_t point = shard.index;
    while (point < table->points && table->rows[point] != NULL) {
        point += shard.count;
    }
    return point >= table->points;
}

void wr_journal_gather(wr_sweep_table *table, const char *path, wr_shard own)
{
    for (wr_shard other = {.count = own.count}; other.index < other.count; other.index++) {
        char other_path[PATH_MAX];
        wr_shard_path(path, other, other_path);
        /* What is wrong with another shard's file is for that shard to report. */
        if (!is_complete(table, other) &&
            !(wr_sweep_table_add_file(table, other_path, &(wr_error){0}) &&
              is_complete(table, other))) {
            return;
        }
    }
}
