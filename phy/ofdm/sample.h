/* A baseband sample. A subcarrier at the nominal level has power 1 after a unitary FFT. */
#ifndef WR_PHY_OFDM_SAMPLE_H
#define WR_PHY_OFDM_SAMPLE_H

#include <complex.h>

typedef float complex wr_sample;

#endif
