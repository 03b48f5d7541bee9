/* Times this host on the start of a scenario. The base station and the stations run as they do on a
 * radio, resampling included, but on two devices in memory that wait for them. */
#ifndef WR_EMU_LIVE_REHEARSAL_H
#define WR_EMU_LIVE_REHEARSAL_H

#include <stdatomic.h>

#include "scenario/scenario.h"

typedef struct {
    const wr_scenario *scenario;
    double duration_s;
    double device_rate_hz; /* of a radio with converters, or 0 for one without */
    uint32_t threads;      /* that the detector may use */
    const atomic_bool *stop;
} wr_rehearsal_spec;

/* Of the wall-clock time that one end took for a frame. NAN if it had none. */
typedef struct {
    double mean_ms;
    double p99_ms;
    double worst_ms;
} wr_frame_times;

typedef struct {
    wr_frame_times bs;
    wr_frame_times ms;
    uint64_t frames;
    uint64_t arrivals;
    uint64_t entries;
    /* The end of the first later stretch of this length that has many more arrivals, or 0. */
    double busier_until_s;
} wr_rehearsal;

bool wr_rehearse(const wr_rehearsal_spec *spec, wr_rehearsal *result, wr_error *error);

#endif
