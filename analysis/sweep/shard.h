/* One process's part of a sweep. */
#ifndef WR_ANALYSIS_SWEEP_SHARD_H
#define WR_ANALYSIS_SWEEP_SHARD_H

#include <limits.h>
#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#include "wirange/error.h"

/* The tasks first, first + step, ... of a Slurm array, each with this many ranks. */
typedef struct {
    uint32_t first;
    uint32_t step;
    uint32_t tasks; /* 0 outside an array */
    uint32_t ranks;
} wr_job_array;

typedef struct {
    uint32_t index; /* below the count */
    uint32_t count;
    bool is_launched;   /* a launcher chose it, and gave the other shards the same command line */
    bool shares_output; /* and the same standard output */
    bool is_rerun;      /* only some of the tasks of `array` were submitted this time */
    wr_job_array array;
} wr_shard;

/* Neighbouring points cost about the same, so they are dealt out in turn. */
static inline bool wr_shard_holds(wr_shard shard, size_t point)
{
    return point % shard.count == shard.index;
}

/* I/N, where N/N is 0/N, so that shards may be numbered from 0 or from 1. */
bool wr_shard_parse(const char *text, wr_shard *shard, wr_error *error);

/* From a Slurm array, an MPI or srun rank, or a rank within an array; else the whole. `path` is
 * the sweep's file, or NULL if it has none. */
bool wr_shard_from_environment(wr_shard *shard, const char *path, wr_error *error);

/* Slurm tells a task only of the submission that it is in. So the whole array is noted beside the
 * sweep's file, with this after its name, for a rerun of some tasks to find. */
#define WR_ARRAY_NOTE_SUFFIX ".array"
bool wr_shard_note_array(wr_shard shard, const char *path, wr_error *error);

/* Where a shard that a launcher started keeps its rows: out.csv becomes out.3-of-8.csv. */
void wr_shard_path(const char *path, wr_shard shard, char shard_path[PATH_MAX]);

#endif
