/* Each station's uplink to the base station: its round-trip delay, from a position that is
 * uniform over the cell's disc, and its errors of power and carrier frequency, less what ranging
 * has corrected. */
#ifndef WR_EMU_GEOGRAPHY_STATION_LINK_H
#define WR_EMU_GEOGRAPHY_STATION_LINK_H

#include "scenario/scenario.h"

/* A station's link follows from its number, so nothing is stored for it. */
wr_link wr_station_link(const wr_scenario *scenario, uint32_t trial, const wr_sender *sender);

#endif
