/* A station's contention, as its session uses it. */
#ifndef WR_MS_CONTENTION_H
#define WR_MS_CONTENTION_H

#include "ms/station.h"

/* Whether contention has failed, and why. */
typedef struct {
    bool has_failed;
    wr_reason reason;
} wr_contention_outcome;

static inline bool wr_station_is_emergency(const wr_station *station)
{
    return wr_profile_is_emergency(station->profile);
}

/* Begins with a full set of retries. */
void wr_contention_start(wr_station *station, const wr_ms_context *context, wr_purpose purpose);
void wr_contention_stop(wr_station *station, const wr_ms_context *context);

/* Counts a failure and backs off again, if a retry is left. `reason` is why it fails if not. */
wr_contention_outcome wr_contention_retry(wr_station *station, const wr_ms_context *context,
                                          wr_contention_event event, wr_reason reason);
wr_contention_outcome wr_contention_time_out(wr_station *station, const wr_ms_context *context);
wr_contention_outcome wr_contention_take_response(wr_station *station, const wr_ms_context *context,
                                                  const wr_rng_rsp *response);

/* True when the station sends in this CDMA allocation. */
bool wr_contention_take_grant(wr_station *station, const wr_ms_context *context);

#endif
