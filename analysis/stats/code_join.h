/* Joins what was sent with what was heard and answered, by frame, opportunity and code. That is
 * how collisions, misses and false alarms are found. Memory covers only the last T3 or so. */
#ifndef WR_ANALYSIS_STATS_CODE_JOIN_H
#define WR_ANALYSIS_STATS_CODE_JOIN_H

#include "analysis/stats/collision_map.h"
#include "analysis/stats/tally.h"

/* One (opportunity, code) pair of one frame. */
typedef struct {
    int64_t frame;
    uint64_t previous; /* the serial number of the same pair in another frame */
    uint32_t senders;
    uint32_t counted[WR_CLASS_COUNT]; /* those of them that arrived after the warm-up */
    uint32_t station;                 /* the last of them */
    uint16_t group_key;
    uint16_t choices;
    uint8_t classes; /* a bit for each that sent it */
    uint8_t zone;
    bool is_entry;
    bool was_heard;
} wr_code_pair;

enum { WR_PAIR_KEYS = WR_MAX_OPPORTUNITIES * WR_CODE_COUNT };

/* Zeroed but for the first four fields, it is empty. Serial numbers start at 1. */
typedef struct {
    int64_t horizon_frames; /* after which nothing more is said of a pair */
    bool loses_collided;    /* a pair that two sent is not heard at all, rather than once */
    wr_slices *slices;
    wr_collision_map *map; /* or NULL */
    WR_ARRAY(wr_code_pair) pairs;
    uint64_t dropped; /* pairs that are no longer in the array */
    size_t head;      /* the first in it that is not yet tallied */
    uint64_t latest[WR_PAIR_KEYS];
    uint32_t group_sizes[WR_PAIR_KEYS]; /* scratch */
} wr_code_join;

void wr_code_join_free(wr_code_join *join);

void wr_code_join_sent(wr_code_join *join, int64_t frame, const wr_code_event *code,
                       bool is_counted);
void wr_code_join_heard(wr_code_join *join, int64_t frame, const wr_code_event *code);

/* NULL if nothing is known of it. */
const wr_code_pair *wr_code_join_find(const wr_code_join *join, int64_t frame, uint32_t opportunity,
                                      uint32_t code);

/* Tallies every pair that is left, but those from `end_frame` on, where a log was cut. */
void wr_code_join_finish(wr_code_join *join, int64_t end_frame);

#endif
