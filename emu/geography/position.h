/* Where callers are, and what lies between them and a site. All of it follows from the caller's
 * number, so nothing is stored, and a caller who redials is where it was. */
#ifndef WR_EMU_GEOGRAPHY_POSITION_H
#define WR_EMU_GEOGRAPHY_POSITION_H

#include "scenario/scenario.h"

typedef struct {
    uint32_t index; /* each site has its own shadowing */
    double x_m;
    double y_m;
} wr_site;

static const wr_site WR_ONLY_SITE = {0};

/* A caller and its radio, whatever site it is seen from. */
typedef struct {
    const wr_group_area *area;
    double from_centre_m;
    double bearing_rad;
    double power_error_db;
    double frequency_error_hz;
    wr_rng fading;
    wr_rng shadowing; /* forked by site */
} wr_position;

wr_position wr_position_of(const wr_scenario *scenario, uint32_t trial, uint32_t caller,
                           const wr_group_area *area);

double wr_distance_m(const wr_position *position, const wr_site *site);

/* Path loss, shadowing and extra loss. It is the same in both directions. */
double wr_loss_db(const wr_scenario *scenario, const wr_position *position, const wr_site *site);

#endif
