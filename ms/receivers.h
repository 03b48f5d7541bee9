/* Stations that each have a receiver of their own, and so miss different parts of a downlink.
 *
 * A receiver is asked only when its answer matters, and may be asked about the past. A station that
 * waits thus costs nothing, as in a pool with one receiver. */
#ifndef WR_MS_RECEIVERS_H
#define WR_MS_RECEIVERS_H

#include "ms/station.h"

typedef struct wr_ms_receivers wr_ms_receivers;

/* Whose receiver is asked. */
typedef struct {
    uint32_t station; /* numbered by its caller, who keeps its fading in a redial */
    float level_db;   /* of its downlink, relative to the nominal level */
} wr_ms_receiver;

/* Times count back from the downlink that is being read. */
struct wr_ms_receivers {
    bool (*decodes_message)(const wr_ms_receivers *receivers, wr_ms_receiver receiver,
                            size_t index);
    bool (*decodes_map)(const wr_ms_receivers *receivers, wr_ms_receiver receiver,
                        int64_t frames_ago);
    /* Any copy of the present UCD, in the last `frames` downlinks. */
    bool (*decodes_ucd)(const wr_ms_receivers *receivers, wr_ms_receiver receiver, int64_t frames);
};

/* What is known so far of one station's reception. */
typedef struct {
    wr_ms_receiver receiver;
    bool has_ucd;          /* it has decoded some UCD */
    int64_t ucd_frame;     /* when the latest UCD that it has was new */
    int64_t checked_frame; /* UCDs up to here have been asked about */
    /* Its backoff has not been checked against the maps from this frame, and this count, on. */
    int64_t counted_frame;
    int64_t counted_opportunities;
} wr_ms_reception;

/* One station in the current frame. `context` is what a receiver that never fails would know. */
typedef struct {
    const wr_ms_receivers *receivers;
    const wr_ms_context *context;
    int64_t ucd_frame; /* when the present UCD was new */
    wr_ms_reception *reception;
} wr_ms_receiver_view;

/* As wr_station_arrive() and wr_station_run_timers(), but the station knows only what it decoded.
 * It has been listening for T12 when it arrives, or since the cell came on the air. */
void wr_ms_arrive_with_receiver(wr_ms_receiver_view view, wr_station *station,
                                const wr_arrival *arrival);
void wr_ms_run_timers_with_receiver(wr_ms_receiver_view view, wr_station *station);

/* It has drawn a backoff. */
void wr_ms_start_counting(wr_ms_receiver_view view, wr_opportunity_set set);

/* The opportunities that it has missed since that draw or the last call, up to the end of this
 * frame, which has `offered`. */
int64_t wr_ms_count_missed(wr_ms_receiver_view view, wr_opportunity_set set, uint32_t offered);

#endif
