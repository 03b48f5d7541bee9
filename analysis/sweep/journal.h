/* A sweep's file while the sweep runs. Each row is added as its point ends, so that a sweep that
 * is killed loses only the points under way. At the end the rows are put in order. */
#ifndef WR_ANALYSIS_SWEEP_JOURNAL_H
#define WR_ANALYSIS_SWEEP_JOURNAL_H

#include "analysis/sweep/shard.h"
#include "analysis/sweep/table.h"
#include "util/staged_file.h"

/* Adds the rows of the file, if there is one. Fails if it holds anything but this sweep. */
bool wr_journal_resume(wr_sweep_table *table, const char *path, wr_error *error);

/* Writes the table so far, and keeps other sweeps out of the file until it is closed. */
bool wr_journal_open(wr_staged_file *file, const char *path, const wr_sweep_table *table,
                     wr_error *error);
bool wr_journal_add(wr_staged_file *file, const char *row, wr_error *error);

/* Replaces the file with the table, in order. */
bool wr_journal_save(const char *path, const wr_sweep_table *table, wr_error *error);

/* Adds what the other shards have finished, as far as needed to tell whether the table is whole. */
void wr_journal_gather(wr_sweep_table *table, const char *path, wr_shard own);

#endif
