/* Measures a known preamble near the place and the frequency where it is expected. */
#ifndef WR_PHY_DOWNLINK_SOUNDING_H
#define WR_PHY_DOWNLINK_SOUNDING_H

#include "phy/downlink/preamble.h"

enum {
    WR_SOUNDING_REACH = 96,  /* samples either way */
    WR_SOUNDING_SYMBOLS = 3, /* the preamble, and the two that hold the FCH */
    WR_SOUNDING_SAMPLES = WR_SOUNDING_SYMBOLS * WR_SYMBOL_SAMPLES + WR_SOUNDING_REACH + 1,
};

typedef struct {
    bool is_present;
    double late_samples; /* of the first path */
    double offset_subcarriers;
    float level_db; /* of a data subcarrier */
    float snr_db;
} wr_sounding;

/* `expected` has WR_SOUNDING_REACH samples before it, and WR_SOUNDING_SAMPLES from it on. */
wr_sounding wr_sound_preamble(const wr_preamble *preamble, wr_fft *forward,
                              const wr_sample *expected, double offset_subcarriers);

#endif
