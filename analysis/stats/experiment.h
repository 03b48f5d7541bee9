/* All the trials of a scenario, over threads, into a summary and a log. */
#ifndef WR_ANALYSIS_STATS_EXPERIMENT_H
#define WR_ANALYSIS_STATS_EXPERIMENT_H

#include "analysis/stats/summary.h"
#include "emu/trial.h"
#include "log/writer.h"
#include "util/job.h"

typedef struct {
    const wr_scenario *scenario;
    wr_job_options job_options;
    wr_log_writer *log;       /* or NULL */
    wr_trial_outputs outputs; /* for a scenario of one trial */
} wr_experiment;

/* After a stop, the trials under way end where they are, and count. Free the summary even after
 * a failure. */
bool wr_experiment_run(const wr_experiment *experiment, wr_summary *summary, wr_error *error);

#endif
