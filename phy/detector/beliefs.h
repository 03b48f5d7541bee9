/* Weighs candidate paths against each other by approximate message passing.
 *
 * In a crowd no single path stands out, and cancelling a wrong one outright hides the right ones.
 * So each candidate is cancelled in proportion to the probability that it is real. A residual that
 * paths were fitted to holds too little noise; a share of the previous residual (the Onsager term)
 * is added back, which keeps every score on the scale of observation.h. */
#ifndef WR_PHY_DETECTOR_BELIEFS_H
#define WR_PHY_DETECTOR_BELIEFS_H

#include "phy/detector/paths.h"
#include "phy/detector/peaks.h"

typedef struct {
    wr_tones onsager; /* the part of the paths' residual that was added back */
    wr_paths *paths;
    float sender_odds; /* before the signal is seen, of a station at one code and delay */
    float energy;      /* of the residual */
    float load;        /* the share of the noise that the paths absorb */
} wr_beliefs;

wr_beliefs wr_beliefs_begin(wr_paths *paths);

/* The energy of the signal that no path explains, noise included. */
float wr_beliefs_unexplained(const wr_beliefs *beliefs);

/* Takes in the peaks that are plausible once those before them have been cancelled. */
void wr_beliefs_admit(wr_beliefs *beliefs, const wr_peaks *peaks);

/* Revises every path's gain and delay until they settle, and drops the implausible ones. */
void wr_beliefs_settle(wr_beliefs *beliefs);

/* Leaves the paths with their true residual . */
void wr_beliefs_end(wr_beliefs *beliefs);

#endif
