/* Soft successive interference cancellation (SIC) of candidate paths, by approximate message
 * passing.
 *
 * Under heavy multiple-access interference no single path stands out, and hard cancellation of a
 * false one hides the true ones. So each candidate is cancelled in proportion to its posterior
 * probability. Fitting paths also removes noise from the residual; the Onsager term adds a share
 * of the previous residual back, which keeps every score on the scale of observation.h. */
#ifndef WR_PHY_RANGING_DETECTOR_MESSAGE_PASSING_H
#define WR_PHY_RANGING_DETECTOR_MESSAGE_PASSING_H

#include "phy/ranging/detector/paths.h"
#include "phy/ranging/detector/peak_search.h"

typedef struct {
    wr_tones onsager; /* the part of the paths' residual that was added back */
    wr_paths *paths;
    float prior_odds; /* of a station at one code and delay */
    float energy;     /* of the residual */
    float load;       /* the share of the noise that the paths absorb */
} wr_amp;

wr_amp wr_amp_begin(wr_paths *paths);

/* The energy of the signal that no path explains, noise included. */
float wr_amp_unexplained_energy(const wr_amp *amp);

/* Adds each peak that is still plausible once those before it have been cancelled. */
void wr_amp_add_candidates(wr_amp *amp, const wr_peaks *peaks);

/* Updates every path's gain and delay until they converge, and prunes the improbable paths. */
void wr_amp_iterate(wr_amp *amp);

/* Removes the Onsager term, which leaves the paths with their true residual. */
void wr_amp_end(wr_amp *amp);

#endif
