/* Each station's uplink to the base station: its round-trip delay and its errors of power and
 * carrier frequency, less what ranging has corrected. Its losses do not appear, because open-loop
 * power control makes up for them. What its power limit withholds is in its correction. */
#ifndef WR_EMU_GEOGRAPHY_STATION_LINK_H
#define WR_EMU_GEOGRAPHY_STATION_LINK_H

#include "scenario/scenario.h"

/* A station's link follows from its caller's number, so nothing is stored for it. */
wr_link wr_station_link(const wr_scenario *scenario, uint32_t trial, const wr_sender *sender);

#endif
