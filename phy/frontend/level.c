#include "phy/frontend/level.h"

#include "phy/frontend/level_kernel.h"
#include "util/simd.h"

/* A converter's largest value is a step short of 1. */
static const float FULL_SCALE = 0.999F;

static const wr_level_kernels *kernels(void)
{
    return WR_SIMD_SELECT(WR_SIMD_BEST, &wr_level_portable, &wr_level_avx2);
}

void wr_scale(wr_sample *samples, size_t count, float gain)
{
    if (gain != 1) {
        kernels()->scale(samples, count, gain);
    }
}

void wr_add_scaled(wr_sample *sum, const wr_sample *samples, size_t count, float gain)
{
    kernels()->add_scaled(sum, samples, count, gain);
}

double wr_energy(const wr_sample *samples, size_t count)
{
    return kernels()->energy(samples, count);
}

size_t wr_count_clipped(const wr_sample *samples, size_t count)
{
    return kernels()->count_beyond(samples, count, FULL_SCALE);
}

size_t wr_limit(wr_sample *samples, size_t count)
{
    const size_t clipped = wr_count_clipped(samples, count);
    if (clipped > 0) {
        float peak = 0;
        for (size_t i = 0; i < 2 * count; i++) {
            const float part = fabsf(((const float *)samples)[i]);
            peak = part > peak ? part : peak;
        }
        wr_scale(samples, count, FULL_SCALE * FULL_SCALE / peak);
    }
    return clipped;
}
