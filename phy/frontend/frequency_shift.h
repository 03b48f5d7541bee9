/* Moves a stream of samples in frequency, with liquid-dsp's numerically controlled oscillator. Its
 * table of sines leaves an error 55 dB under the signal. */
#ifndef WR_PHY_FRONTEND_FREQUENCY_SHIFT_H
#define WR_PHY_FRONTEND_FREQUENCY_SHIFT_H

#include <stddef.h>

#include "phy/ofdm/sample.h"
#include "wirange/error.h"

typedef struct wr_frequency_shift wr_frequency_shift;

/* It starts with no shift. */
wr_frequency_shift *wr_frequency_shift_create(wr_error *error);
void wr_frequency_shift_destroy(wr_frequency_shift *shift);

/* From now on sample n is multiplied by exp(2 pi j n turns_per_sample), with at most half a turn
 * either way. */
void wr_frequency_shift_set(wr_frequency_shift *shift, double turns_per_sample);

/* In place. The phase carries on from one call to the next. */
void wr_frequency_shift_apply(wr_frequency_shift *shift, wr_sample *samples, size_t count);

#endif
