/* The two builds of the Gaussian noise generator; see util/simd.h. Use it through noise.h. */
#ifndef WR_PHY_CHANNEL_NOISE_KERNEL_H
#define WR_PHY_CHANNEL_NOISE_KERNEL_H

#include <stddef.h>

#include "phy/ofdm/sample.h"
#include "wirange/rng.h"

typedef void wr_noise_kernel(wr_sample *samples, size_t count, float rms, wr_rng *stream);

wr_noise_kernel wr_noise_add_portable;
wr_noise_kernel wr_noise_add_avx2;

#endif
