/* The frequency of an interferer within its band. Results are in turns per sample from the band's
 * centre, and the band is retuned to them. */
#ifndef WR_PHY_FRONTEND_TONE_FREQUENCY_H
#define WR_PHY_FRONTEND_TONE_FREQUENCY_H

#include "phy/frontend/envelope_fit.h"
#include "phy/ofdm/fft.h"

/* Of the strongest spectral line. */
double wr_band_tune_to_line(wr_band *band, wr_fft *forward);

/* Of the middle of a modulated interferer. */
double wr_band_tune_to_centroid(wr_band *band);

/* The share of the band's weighted energy that a steady tone at its centre explains. */
double wr_band_coherence(const wr_band *band);

#endif
