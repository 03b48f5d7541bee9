/* The two detectors, which find the paths in an observation. `peaks` is scratch space. */
#ifndef WR_PHY_RANGING_DETECTOR_DETECTORS_H
#define WR_PHY_RANGING_DETECTOR_DETECTORS_H

#include "phy/ranging/detector/paths.h"
#include "phy/ranging/detector/peak_search.h"

/* Matched filter: the strongest path of each code, with every other signal counted as noise. */
void wr_detect_correlator(wr_paths *paths, wr_peaks *peaks, const wr_observation *observation);

/* Interference cancellation: all paths of all codes, each tested with the others cancelled. */
void wr_detect_multiuser(wr_paths *paths, wr_peaks *peaks, const wr_observation *observation);

/* The least share of its true score that the scan gives a path near the threshold: it loses to
 * the grid, to rounding, and by counting the path itself as noise. */
#define WR_SCAN_SCORE_SHARE 0.55F

#endif
