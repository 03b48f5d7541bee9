#include "phy/noise.h"

#include <math.h>

#include "phy/simd/kernels.h"

void wr_noise_add(wr_sample *samples, size_t count, double power, wr_rng *stream)
{
    wr_kernels_for(WR_SIMD_BEST)->add_noise(samples, count, (float)sqrt(power), stream);
}
