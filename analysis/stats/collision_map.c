#include "analysis/stats/collision_map.h"

static void coarsen(wr_collision_map *map)
{
    for (uint32_t column = 1; column < map->columns; column++) {
        for (uint32_t i = 0; i < map->opportunities; i++) {
            map->collided[column / 2][i] += map->collided[column][i];
            map->collided[column][i] = 0;
        }
    }
    map->columns = (map->columns + 1) / 2;
    map->doublings++;
}

void wr_collision_map_add(wr_collision_map *map, int64_t frame, uint32_t opportunity, wr_zone zone,
                          double collided)
{
    while (frame >> map->doublings >= WR_MAP_COLUMNS) {
        coarsen(map);
    }
    const uint32_t column = (uint32_t)(frame >> map->doublings);
    map->collided[column][opportunity] += collided;
    map->zones[opportunity] |= (uint8_t)(1U << zone);
    map->columns = column < map->columns ? map->columns : column + 1;
    map->opportunities = opportunity < map->opportunities ? map->opportunities : opportunity + 1;
}
