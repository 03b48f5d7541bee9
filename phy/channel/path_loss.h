/* Median path loss, and the link budget of a base station and a mobile station. */
#ifndef WR_PHY_CHANNEL_PATH_LOSS_H
#define WR_PHY_CHANNEL_PATH_LOSS_H

#include "phy/ofdm/numerology.h"

typedef enum { WR_PATH_LOSS_NONE, WR_PATH_LOSS_COST231 } wr_path_loss_model;

typedef struct {
    double power_dbm; /* the most that it transmits, over all the subcarriers that it uses */
    double antenna_gain_dbi;
    double noise_figure_db;
    double height_m;
} wr_link_end;

typedef struct {
    wr_link_end bs;
    wr_link_end ms;
} wr_link_budget;

/* Per subcarrier, at full power. */
typedef struct {
    double downlink_db;
    double uplink_db; /* with all of that power in one subchannel */
} wr_link_snrs;

double wr_cost231_loss_db(const wr_link_budget *budget, double carrier_hz, double distance_m);

/* `loss_db` is all that lies between the two antennas. */
wr_link_snrs wr_link_budget_snrs(const wr_link_budget *budget, const wr_numerology *numerology,
                                 double loss_db);

#endif
