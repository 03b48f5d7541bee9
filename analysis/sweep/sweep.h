/* A scenario run at every point of a grid. Every point has the same seed, so points are compared
 * on the same arrivals, and each row is what `run` gives for its scenario. */
#ifndef WR_ANALYSIS_SWEEP_SWEEP_H
#define WR_ANALYSIS_SWEEP_SWEEP_H

#include "analysis/sweep/grid.h"
#include "analysis/sweep/shard.h"
#include "analysis/sweep/table.h"
#include "scenario/scenario.h"
#include "util/job.h"

typedef struct {
    wr_scenario_source base;
    wr_grid grid;
} wr_sweep;

/* Free the scenario even after a failure. */
bool wr_sweep_load(const wr_sweep *sweep, size_t point, wr_scenario *scenario, wr_error *error);

/* Checks every point, and gives an empty table its header, id and size. */
bool wr_sweep_plan(const wr_sweep *sweep, wr_sweep_table *table, wr_error *error);

typedef struct wr_row_sink wr_row_sink;

/* Hears of each row that is added, one at a time and in any order. Each kind starts with this. */
struct wr_row_sink {
    bool (*take)(wr_row_sink *sink, const wr_sweep_table *table, size_t point, wr_error *error);
};

/* Fills in the shard's missing rows. After a stop, the points under way are dropped. */
bool wr_sweep_run(const wr_sweep *sweep, wr_sweep_table *table, wr_shard shard,
                  const wr_job_options *job_options, wr_row_sink *sink, wr_error *error);

#endif
