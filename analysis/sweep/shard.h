/* One process's part of a sweep. */
#ifndef WR_ANALYSIS_SWEEP_SHARD_H
#define WR_ANALYSIS_SWEEP_SHARD_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#include "wirange/error.h"

typedef struct {
    uint32_t index; /* below the count */
    uint32_t count;
    bool is_launched;   /* a launcher chose it, and gave the other shards the same command line */
    bool shares_output; /* and the same standard output */
} wr_shard;

/* Neighbouring points cost about the same, so they are dealt out in turn. */
static inline bool wr_shard_holds(wr_shard shard, size_t point)
{
    return point % shard.count == shard.index;
}

/* I/N, where N/N is 0/N, so that shards may be numbered from 0 or from 1. */
bool wr_shard_parse(const char *text, wr_shard *shard, wr_error *error);

/* From a Slurm array, an MPI or srun rank, or a rank within an array; else the whole. */
bool wr_shard_from_environment(wr_shard *shard, wr_error *error);

#endif
