/* The constant false-alarm rate (CFAR) threshold. A score is already divided by the measured
 * noise and interference, so the threshold depends only on the size of the search and on the
 * rate. */
#ifndef WR_PHY_RANGING_DETECTOR_CFAR_H
#define WR_PHY_RANGING_DETECTOR_CFAR_H

#include "phy/ranging/detector/observation.h"

/* The score that noise alone reaches, anywhere in the search, with probability `rate`. */
float wr_cfar_threshold(const wr_observation *observation, double rate);

/* About how many independent pairs of code and delay the search covers. */
float wr_search_cells(const wr_observation *observation);

#endif
