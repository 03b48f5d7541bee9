#include "phy/channel/noise.h"

#include <math.h>

#include "phy/channel/noise_kernel.h"
#include "util/simd.h"

void wr_noise_add(wr_sample *samples, size_t count, double power, wr_rng *stream)
{
    wr_noise_kernel *const add_noise =
        WR_SIMD_SELECT(WR_SIMD_BEST, wr_noise_add_portable, wr_noise_add_avx2);
    add_noise(samples, count, (float)sqrt(power), stream);
}
