/* One segment of one opportunity, as the detectors see it.
 *
 * A path's score is its energy over that of the noise and interference on one tone. Where there is
 * no path, the score at a given code and delay is exponential with mean 1. */
#ifndef WR_PHY_DETECTOR_OBSERVATION_H
#define WR_PHY_DETECTOR_OBSERVATION_H

#include "phy/detector/basis.h"

typedef struct {
    /* The mean of the segment's FFT windows, and half their difference. The second holds hardly
     * any signal, so it shows the noise level however crowded the opportunity is. Both are scaled
     * so that the mean's tones have an average power of 1. */
    wr_tones mean;
    wr_tones change;
    float level_db;        /* the received power that was scaled to 1 */
    float windows_apart_s; /* 0 when there is only one window, and so no change */
    float window_s;
    float noise_in_mean; /* the share of one window's noise; the rest is in the change */

    const wr_kernels *kernels;
    const wr_code_basis *code_basis;
    const wr_channel_basis *channel;
    uint8_t codes[WR_CODE_COUNT];
    uint32_t code_count;
    uint32_t blocks; /* of the scan's grid, in which a first path may lie */
    float threshold; /* the score at which a code is heard */
} wr_observation;

/* A residual with no more than this times the energy of the noise hides no crowd. Chance alone
 * takes the ratio of two such energies this high about once in a million. */
#define WR_QUIET_RATIO 1.8F

/* What noise alone would put into the mean; 0 when a single window cannot show it. */
float wr_noise_energy(const wr_observation *observation);

/* The score that noise alone reaches, anywhere in the search, with probability `rate`. */
float wr_threshold_for(const wr_observation *observation, double rate);

/* About how many independent pairs of code and delay the search covers. */
float wr_search_cells(const wr_observation *observation);

#endif
