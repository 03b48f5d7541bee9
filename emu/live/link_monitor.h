/* Diagnoses why stations on a radio are not entering, from counts over a sliding window of how
 * far network entry gets: preamble, map, code, RNG-RSP, success. A station itself gives a reason
 * only when it gives up, which can take many seconds. */
#ifndef WR_EMU_LIVE_LINK_MONITOR_H
#define WR_EMU_LIVE_LINK_MONITOR_H

#include "emu/modem/ms_modem.h"

typedef enum {
    WR_OBSTACLE_NONE,
    WR_OBSTACLE_NO_PREAMBLE,
    WR_OBSTACLE_NO_MAP,
    WR_OBSTACLE_NO_COVERAGE,
    WR_OBSTACLE_NO_REGION,
    WR_OBSTACLE_NO_ANSWER,
    WR_OBSTACLE_NOT_RANGED,
    WR_OBSTACLE_NO_CIDS,
    WR_OBSTACLE_ABORTED,
} wr_obstacle;
enum { WR_OBSTACLE_COUNT = WR_OBSTACLE_ABORTED + 1 };

/* A word for programs, and a sentence for people. */
const char *wr_obstacle_name(wr_obstacle obstacle);
const char *wr_obstacle_advice(wr_obstacle obstacle);

typedef struct {
    uint32_t frames;
    uint32_t preambles;
    uint32_t maps;
    uint32_t codes;
    uint32_t answers;
    uint32_t successes;
    uint32_t aborts;
    uint32_t entries;
} wr_link_counters;

/* To start, zero it and set `first_address`. */
typedef struct {
    uint64_t first_address;
    uint32_t uncovered_frames; /* for which a station that is out of coverage will still wait */
    wr_link_counters previous;
    wr_link_counters current;
    wr_code_set sent[UINT8_MAX + 1]; /* by the low bits of the frame, as answers name it */
} wr_link_monitor;

/* `stations` have arrived so far. */
void wr_link_monitor_downlink(wr_link_monitor *monitor, const wr_reception *reception,
                              uint32_t stations);
void wr_link_monitor_uplink(wr_link_monitor *monitor, const wr_sent_uplink *sent);
void wr_link_monitor_entry(wr_link_monitor *monitor);

/* Based on the last 0.5 to 1 s. */
wr_obstacle wr_link_monitor_obstacle(const wr_link_monitor *monitor);

#endif
