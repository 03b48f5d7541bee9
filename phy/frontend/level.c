#include "phy/frontend/level.h"

#include <liquid/liquid.h>

/* A converter's largest value is a step short of 1. */
static const float FULL_SCALE = 0.999F;

void wr_scale(wr_sample *samples, size_t count, float gain)
{
    if (gain != 1) {
        liquid_vectorf_mulscalar((float *)samples, 2 * (unsigned)count, gain, (float *)samples);
    }
}

double wr_energy(const wr_sample *samples, size_t count)
{
    return liquid_sumsqcf((wr_sample *)samples, (unsigned)count);
}

size_t wr_count_clipped(const wr_sample *samples, size_t count)
{
    size_t clipped = 0;
    for (size_t i = 0; i < count; i++) {
        const wr_sample sample = samples[i];
        clipped += (fabsf(crealf(sample)) >= FULL_SCALE) | (fabsf(cimagf(sample)) >= FULL_SCALE);
    }
    return clipped;
}

size_t wr_limit(wr_sample *samples, size_t count)
{
    const size_t clipped = wr_count_clipped(samples, count);
    if (clipped > 0) {
        float peak = 0;
        for (size_t i = 0; i < count; i++) {
            peak = fmaxf(peak, fmaxf(fabsf(crealf(samples[i])), fabsf(cimagf(samples[i]))));
        }
        wr_scale(samples, count, FULL_SCALE * FULL_SCALE / peak);
    }
    return clipped;
}
