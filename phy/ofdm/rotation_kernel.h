/* The two builds of the frequency shift; see util/simd.h. Use it through span.h. */
#ifndef WR_PHY_OFDM_ROTATION_KERNEL_H
#define WR_PHY_OFDM_ROTATION_KERNEL_H

#include <stddef.h>

#include "phy/ofdm/sample.h"

typedef void wr_rotation_kernel(wr_sample *out, const wr_sample *in, size_t count, double turns,
                                double turns_per_sample);

wr_rotation_kernel wr_rotate_portable;
wr_rotation_kernel wr_rotate_avx2;

#endif
