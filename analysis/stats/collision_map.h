/* Collided entry codes by opportunity and frame, summed over trials, in constant memory. */
#ifndef WR_ANALYSIS_STATS_COLLISION_MAP_H
#define WR_ANALYSIS_STATS_COLLISION_MAP_H

#include "mac/event.h"

enum { WR_MAP_COLUMNS = 2048 };

/* A zeroed one is empty. */
typedef struct {
    bool takes_estimates; /* from the codes heard, where nobody logged what was sent */
    uint32_t doublings;   /* a column is 2 to the power of this many frames wide */
    uint32_t columns;
    uint32_t opportunities;
    uint8_t zones[WR_MAX_OPPORTUNITIES]; /* a bit for each wr_zone that it was seen in */
    double collided[WR_MAP_COLUMNS][WR_MAX_OPPORTUNITIES];
} wr_collision_map;

/* For every code, with 0 for one that did not collide, so that the map spans all the contention. */
void wr_collision_map_add(wr_collision_map *map, int64_t frame, uint32_t opportunity, wr_zone zone,
                          double collided);

#endif
