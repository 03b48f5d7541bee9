#include "phy/frontend/power_profile.h"

#include <math.h>
#include <string.h>

#include "util/simd.h"

/* Every sample comes through here, and liquid_sumsqcf() has no vector code in Debian 12. */
void wr_power_profile_update(wr_power_profile *profile, const wr_sample *samples, uint32_t step)
{
    enum { VECTOR_SAMPLES = sizeof(wr_f32x8) / sizeof(wr_sample) };
    samples += (size_t)step * WR_STEP_SAMPLES;
    float sums[WR_LANES] = {0};
    for (uint32_t n = 0; n < WR_STEP_SAMPLES; n += VECTOR_SAMPLES) {
        float parts[WR_LANES];
        memcpy(parts, samples + n, sizeof parts);
        for (uint32_t lane = 0; lane < WR_LANES; lane++) {
            sums[lane] += parts[lane] * parts[lane];
        }
    }
    profile->power[step] = (((sums[0] + sums[4]) + (sums[1] + sums[5])) +
                            ((sums[2] + sums[6]) + (sums[3] + sums[7]))) /
                           WR_STEP_SAMPLES;
}

void wr_power_profile_measure(wr_power_profile *profile, const wr_sample *samples, size_t count)
{
    const uint32_t whole_steps = (uint32_t)(count / WR_STEP_SAMPLES);
    profile->sample_count = count;
    profile->steps = whole_steps + (count % WR_STEP_SAMPLES != 0);
    for (uint32_t step = 0; step < whole_steps; step++) {
        wr_power_profile_update(profile, samples, step);
    }
    const float *power = profile->power;
    for (uint32_t step = 0; step < profile->steps; step++) {
        profile->is_valid[step] = step < whole_steps && isnormal(power[step]) &&
                                  (step == 0 || power[step - 1] != 0) &&
                                  (step + 1 == whole_steps || power[step + 1] != 0);
    }
}

float wr_window_power(const wr_power_profile *profile, uint32_t first)
{
    float sum = 0;
    for (uint32_t step = first; step < first + WR_WINDOW_STEPS; step++) {
        if (!profile->is_valid[step]) {
            return 0;
        }
        sum += profile->power[step];
    }
    return sum / WR_WINDOW_STEPS;
}

bool wr_power_profile_varies(const wr_power_profile *profile)
{
    /* The power of noise in a window has a standard deviation of 4.4%. */
    const float most_ratio = 1.35F;
    float lowest = INFINITY;
    float highest = 0;
    for (uint32_t step = 0; step + WR_WINDOW_STEPS <= profile->steps; step += WR_WINDOW_STEPS) {
        const float power = wr_window_power(profile, step);
        lowest = power < lowest ? power : lowest;
        highest = power > highest ? power : highest;
    }
    return highest > most_ratio * lowest;
}
