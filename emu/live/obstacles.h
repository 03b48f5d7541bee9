/* Why stations are not getting in, judged from what their receiver has seen lately. A station
 * itself says so only when it gives up, which can take many seconds. */
#ifndef WR_EMU_LIVE_OBSTACLES_H
#define WR_EMU_LIVE_OBSTACLES_H

#include "emu/air/ms_end.h"

typedef enum {
    WR_OBSTACLE_NONE,
    WR_OBSTACLE_NO_PREAMBLE,
    WR_OBSTACLE_NO_MAP,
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
} wr_sightings;

/* Zeroed but for the address, it has seen nothing. */
typedef struct {
    uint64_t first_address;
    wr_sightings earlier;
    wr_sightings lately;
    wr_code_set sent[UINT8_MAX + 1]; /* by the low bits of the frame, as answers name it */
} wr_obstacle_watch;

/* `stations` have arrived so far. */
void wr_watch_downlink(wr_obstacle_watch *watch, const wr_reception *reception, uint32_t stations);
void wr_watch_uplink(wr_obstacle_watch *watch, const wr_sent_uplink *sent);
void wr_watch_entry(wr_obstacle_watch *watch);

/* Of the last half to whole second. */
wr_obstacle wr_obstacle_seen(const wr_obstacle_watch *watch);

#endif
