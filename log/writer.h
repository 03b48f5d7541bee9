/* An event log on disk: JSON Lines, through gzip when the name ends in ".gz". It is written in
 * place, so that a run that is killed leaves what it had. */
#ifndef WR_LOG_WRITER_H
#define WR_LOG_WRITER_H

#include "log/schema.h"
#include "scenario/scenario.h"

typedef struct wr_log_writer wr_log_writer;

/* Replaces any file of that name, and writes the first line. `path` must outlive the writer. */
wr_log_writer *wr_log_writer_open(const char *path, wr_log_role role, const wr_scenario *scenario,
                                  wr_error *error);

/* The same in two steps, for a caller that learns part of its scenario in between. */
wr_log_writer *wr_log_writer_create(const char *path, wr_error *error);
bool wr_log_writer_begin(wr_log_writer *writer, wr_log_role role, const wr_scenario *scenario,
                         wr_error *error);

bool wr_log_writer_put(wr_log_writer *writer, const char *lines, size_t bytes, wr_error *error);

/* Hands all that was put to the system, where it outlives the process. */
bool wr_log_writer_flush(wr_log_writer *writer, wr_error *error);

/* Frees the writer, which may be NULL, even when it fails. */
bool wr_log_writer_close(wr_log_writer *writer, wr_error *error);

#endif
