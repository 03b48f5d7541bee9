/* Between samples and the complex envelope of a narrow band, which has one value for each step.
 * Frequencies are in turns per sample, and phases count from the block's first sample. */
#ifndef WR_PHY_FRONTEND_TONE_MIXER_H
#define WR_PHY_FRONTEND_TONE_MIXER_H

#include "phy/frontend/power_profile.h"

typedef struct {
    wr_sample at[WR_MAX_STEPS]; /* in the middle of each step */
} wr_envelope;

/* Steps that are not valid get 0. */
void wr_mix_down(const wr_sample *samples, const wr_power_profile *profile, double frequency,
                 wr_envelope *envelope);

/* Makes it the envelope about a frequency that is higher by `shift`. */
void wr_envelope_retune(wr_envelope *envelope, uint32_t steps, double shift);

/* Takes the band from the samples, and keeps `profile` true. Missing samples stay zero. */
void wr_mix_up_and_subtract(wr_sample *samples, wr_power_profile *profile, double frequency,
                            const wr_envelope *envelope);

#endif
