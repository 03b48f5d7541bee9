/* Estimates an interferer's complex envelope from a measurement that also holds the signal. */
#ifndef WR_PHY_FRONTEND_ENVELOPE_FIT_H
#define WR_PHY_FRONTEND_ENVELOPE_FIT_H

#include "phy/frontend/tone_mixer.h"

/* Each step is weighted by the inverse of the power outside the band, so the pauses of the signal
 * count for most. A step that is not valid has weight 0. */
typedef struct {
    uint32_t steps;
    wr_envelope envelope;
    float outside_power[WR_MAX_STEPS];
    float weights[WR_MAX_STEPS]; /* with a mean of 1 */
} wr_band;

/* Sets the powers and weights of a band whose envelope was measured on the profile's samples. No
 * step counts as quieter than `floor_share` of the mean. */
void wr_band_weigh(wr_band *band, const wr_power_profile *profile, float floor_share);

/* The weighted least-squares line: a steady tone, with room for an error in its frequency. Returns
 * that error, in turns per step. */
double wr_fit_line(const wr_band *band, wr_envelope *fit);

/* Follows changes that take longer than about `width_steps`, which is at most 128. */
void wr_fit_curve(const wr_band *band, double width_steps, wr_envelope *fit);

/* The share of the power that lies near the band's centre once `fit` is taken away, as a mean over
 * time. `fit` may be NULL. It is measured in windows of `window_steps`, so white noise has
 * 1 / (64 window_steps). A ranging code on those subcarriers has up to 7 times that. */
float wr_band_share(const wr_band *band, const wr_envelope *fit, uint32_t window_steps);

#endif
