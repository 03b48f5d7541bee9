/* Where each station stands, and how far off its transmitter is. */
#ifndef WR_EMU_LINKS_H
#define WR_EMU_LINKS_H

#include "emu/scenario/scenario.h"

/* A station's link follows from its number, so nothing is stored for it. */
wr_link wr_link_of(const wr_scenario *scenario, uint32_t trial, const wr_sender *sender);

#endif
