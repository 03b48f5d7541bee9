/* The statistics, the log and the status line of `bs` and `ms`. A thread of their own makes them,
 * so that neither a disk nor a terminal can hold up a frame. */
#ifndef WR_CLI_COMMON_LIVE_RESULTS_H
#define WR_CLI_COMMON_LIVE_RESULTS_H

#include "cli/common/link_report.h"
#include "log/lines.h"
#include "log/writer.h"
#include "util/spool.h"

/* Zeroed, it may be closed and freed. Between opening and closing, the fields are the thread's. */
typedef struct {
    wr_spool_sink sink;
    const wr_live_spec *spec;
    wr_log_writer *log; /* or NULL */
    wr_log_lines lines;
    wr_accumulator *accumulator;
    wr_totals totals;
    cli_link_report report;

    /* The caller's. */
    wr_spool *spool;
    double added_s;
    uint64_t added_frames;
} cli_live_results;

/* `log_path` may be NULL. `may_wait` is as in util/spool.h. */
bool cli_live_results_open(cli_live_results *results, const wr_live_spec *spec,
                           const char *log_path, const bool *may_wait, wr_error *error);

/* After each advance of the trial. Fails once the log has. */
bool cli_live_results_add(cli_live_results *results, const wr_live *live, wr_error *error);

/* Waits for the thread and closes the log. `totals` and `report` are then complete. */
bool cli_live_results_close(cli_live_results *results, wr_error *error);
void cli_live_results_free(cli_live_results *results);

#endif
