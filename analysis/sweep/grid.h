/* The points of a sweep: every combination of one level from each axis. */
#ifndef WR_ANALYSIS_SWEEP_GRID_H
#define WR_ANALYSIS_SWEEP_GRID_H

#include "util/array.h"
#include "wirange/error.h"

enum { WR_MAX_AXES = 16, WR_MAX_POINTS = 100000 };

typedef struct {
    char *label;
    WR_ARRAY(char *) changes; /* KEY=VALUE */
} wr_level;

typedef struct {
    char *name;
    bool is_key; /* rather than a name for some cases */
    WR_ARRAY(wr_level) levels;
} wr_axis;

/* A zeroed one has one point. Free it even after a failure. */
typedef struct {
    size_t axis_count;
    wr_axis axes[WR_MAX_AXES];
} wr_grid;

void wr_grid_free(wr_grid *grid);

/* Adds an axis: KEY=A,B,C, where FROM..TO:STEP stands for a run of values. */
bool wr_grid_vary(wr_grid *grid, const char *text, wr_error *error);

/* Adds a level that sets any number of keys: AXIS=LABEL,KEY=VALUE,KEY=VALUE. */
bool wr_grid_add_case(wr_grid *grid, const char *text, wr_error *error);

size_t wr_grid_points(const wr_grid *grid);

/* The last axis changes fastest. */
const wr_level *wr_grid_level(const wr_grid *grid, size_t axis, size_t point);

#endif
