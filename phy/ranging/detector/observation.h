/* The input of the detectors: the tones of one segment of one opportunity (the one or two
 * symbols that carry a code; see waveform.h), and what to search for.
 *
 * The test statistic is called the score. It is a path's SINR at the matched filter's output:
 * its energy over that of the noise and interference on one tone. Where there is no path, the
 * score at a given code and delay is exponential with mean 1. */
#ifndef WR_PHY_RANGING_DETECTOR_OBSERVATION_H
#define WR_PHY_RANGING_DETECTOR_OBSERVATION_H

#include "phy/ranging/detector/basis.h"

typedef struct {
    /* The mean of the segment's FFT windows, and half their difference. The second holds hardly
     * any signal, so it shows the noise level however many stations are sending. Both are scaled
     * so that the mean's tones have an average power of 1. */
    wr_tones mean;
    wr_tones difference;
    float level_db;        /* the received power that was scaled to 1 */
    float windows_apart_s; /* 0 when there is only one window, and so no difference */
    float window_s;
    float noise_share_in_mean; /* of one window's noise; the rest is in the difference */

    const wr_ranging_kernels *kernels;
    const wr_code_basis *code_basis;
    const wr_channel_basis *channel;
    uint8_t codes[WR_CODE_COUNT];
    uint32_t code_count;
    uint32_t blocks; /* of the scan's grid, in which a first path may lie */
    float threshold; /* the CFAR threshold, on the score */
} wr_observation;

/* A residual with no more than this times the energy of the noise is taken for noise alone.
 * Chance takes the ratio of two such energies this high about once in a million. */
#define WR_NOISE_ONLY_RATIO 1.8F

/* What noise alone would put into the mean; 0 when a single window cannot show it. */
float wr_noise_energy(const wr_observation *observation);

#endif
