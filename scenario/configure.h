/* What each part of the emulator needs to know of a scenario, in its own terms. */
#ifndef WR_SCENARIO_CONFIGURE_H
#define WR_SCENARIO_CONFIGURE_H

#include "scenario/scenario.h"

/* Rounded up; WR_NEVER for an infinite time. */
int64_t wr_frames_in(double time_s);

wr_bs_config wr_scenario_bs(const wr_scenario *scenario);
wr_ms_config wr_scenario_ms(const wr_scenario *scenario);
wr_admission_adapter_config wr_scenario_admission(const wr_scenario *scenario);
wr_channel_config wr_scenario_channel(const wr_scenario *scenario);
bool wr_scenario_has_impairments(const wr_scenario *scenario);
wr_ranging_receiver_config wr_scenario_receiver(const wr_scenario *scenario, uint32_t threads);

/* Each use of randomness has its own stream in each trial. A result thus does not depend on which
 * thread ran a trial, and two strategies meet the same arrivals in the same places. */
typedef enum {
    WR_STREAM_TRAFFIC,
    WR_STREAM_BASE_STATION,
    WR_STREAM_LINKS,
    WR_STREAM_NOISE,
    WR_STREAM_RESUMED_CALLS,
    WR_STREAM_DOWNLINK,
    WR_STREAM_BLOCK_ERRORS,
    WR_STREAM_IDLE_NOISE,
    WR_STREAM_IMPAIRMENTS,
    WR_STREAM_IDEAL_DETECTION,
    WR_STREAM_REDIALS,
} wr_stream;

wr_rng wr_scenario_stream(const wr_scenario *scenario, uint32_t trial, wr_stream stream);

/* Of one end's receiver. The two ends differ only in their random draws. */
wr_impairments wr_scenario_impairments(const wr_scenario *scenario, uint32_t trial,
                                       bool is_base_station);

#endif
