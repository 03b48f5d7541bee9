/* Seeded additive white Gaussian noise (AWGN). */
#ifndef WR_PHY_CHANNEL_NOISE_H
#define WR_PHY_CHANNEL_NOISE_H

#include <stddef.h>

#include "phy/ofdm/sample.h"
#include "wirange/rng.h"

/* `power` is per sample, and so also per subcarrier after a unitary FFT. */
void wr_noise_add(wr_sample *samples, size_t count, double power, wr_rng *stream);

#endif
