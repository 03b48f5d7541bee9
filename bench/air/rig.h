/* A base station and its stations, joined through their two ends in the order in which radios would
 * join them: every frame runs, and an uplink is received only once its time has come. */
#ifndef WR_BENCH_AIR_RIG_H
#define WR_BENCH_AIR_RIG_H

#include "emu/air/bs_end.h"
#include "emu/air/ms_end.h"
#include "emu/traffic.h"
#include "ms/pool.h"
#include "phy/propagator.h"

enum { RIG_FRAME_SAMPLES = 56000 + WR_SYMBOL_SAMPLES, RIG_UPLINKS = 16 };

/* What becomes of one downlink. */
typedef enum {
    RIG_CLEAR,
    RIG_SILENT,
    RIG_PREAMBLE_ONLY,
    RIG_FIRST_COLUMN_ONLY,
    RIG_OVERFLOW, /* the stations' radio delivers no samples */
} rig_fault;

typedef struct {
    const wr_scenario *cell;
    const wr_scenario *crowd; /* what the stations were told; it gives the channel too */
    int64_t first_frame;
    int64_t first_time; /* the stations' clock when that frame starts */
    float gain;         /* of their receiver */
} rig_config;

typedef struct {
    /* Of the last step. */
    wr_events events;
    wr_reception reception;
    uint32_t receptions;
    float downlink_peak;
    double bs_cpu_s;
    double ms_cpu_s;

    rig_config config;
    const wr_numerology *numerology;
    int64_t frame; /* the base station's next */
    wr_traffic traffic;
    wr_ms_pool *pool;
    wr_bs *bs;
    wr_bs_end *bs_end;
    wr_ms_end *ms_end;
    wr_propagation downward;
    wr_propagator *down;
    wr_propagator *up;
    wr_rng noise;
    wr_downlink downlink;
    wr_sent_uplink sent;
    wr_heard_uplink heard;
    wr_sample stream[RIG_FRAME_SAMPLES];
    wr_sample uplinks[RIG_UPLINKS][RIG_FRAME_SAMPLES / 2];
} rig;

/* These end the program on any failure. */
rig *rig_create(rig_config config);
void rig_destroy(rig *self);
void rig_step(rig *self, rig_fault fault);

#endif
