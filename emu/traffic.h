/* The traffic generator. It merges the arrivals of a scenario's groups in order of time: Poisson
 * processes, fixed numbers at random times, traces, and batches of a fixed number a frame, and with
 * them the redials. */
#ifndef WR_EMU_TRAFFIC_H
#define WR_EMU_TRAFFIC_H

#include "emu/geography/coverage.h"
#include "emu/redials.h"
#include "scenario/scenario.h"
#include "util/beta.h"
#include "util/heap.h"

typedef struct {
    const wr_group *group;
    uint64_t arrived;
    double stop_s;
    wr_sampler gaps;
    wr_sampler lengths;
    wr_rng stations;
    size_t profile_segment;
    /* Of a count. */
    wr_beta law;
    double log_share_left; /* of the law, beyond the last arrival */
    double position;       /* of that arrival, from 0 at the start to 1 at the stop */
} wr_traffic_source;

typedef struct {
    WR_ARRAY(wr_traffic_source) sources;
    wr_heap next; /* the sources, and after them `redials`, by their next arrival */
    uint32_t arrived;
    wr_coverage_model coverage;
    uint32_t callers;
    bool has_redials;
    wr_redials redials;
} wr_traffic;

/* Close it even after a failure. */
bool wr_traffic_open(wr_traffic *traffic, const wr_scenario *scenario, uint32_t trial,
                     wr_error *error);
void wr_traffic_close(wr_traffic *traffic);

/* INFINITY when no more will come. */
static inline double wr_traffic_next_s(const wr_traffic *traffic)
{
    return wr_heap_first_time(&traffic->next);
}

wr_arrival wr_traffic_take(wr_traffic *traffic);

/* For an attempt that may redial, and failed at `now_s`. False if memory ran out. */
bool wr_traffic_redial(wr_traffic *traffic, const wr_arrival *failed, double now_s);

/* For the failures of a pool of stations, in this frame of the trial. */
bool wr_traffic_redial_stations(wr_traffic *traffic, const wr_arrivals *failures, int64_t frame,
                                wr_error *error);

#endif
