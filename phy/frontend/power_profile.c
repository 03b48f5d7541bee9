#include "phy/frontend/power_profile.h"

#include <math.h>
#include <string.h>

#include "phy/ofdm/complex_math.h"

/* Every sample comes through here, and liquid_sumsqcf() has no vector code in Debian 12. */
void wr_power_profile_update(wr_power_profile *profile, const wr_sample *samples, uint32_t step)
{
    samples += (size_t)step * WR_STEP_SAMPLES;
    wr_two_samples sum = {0};
    for (uint32_t n = 0; n < WR_STEP_SAMPLES; n += 8) {
        wr_two_samples parts[4];
        memcpy(parts, samples + n, sizeof parts);
        sum += (parts[0] * parts[0] + parts[1] * parts[1]) +
               (parts[2] * parts[2] + parts[3] * parts[3]);
    }
    profile->power[step] = (sum[0] + sum[1] + sum[2] + sum[3]) / WR_STEP_SAMPLES;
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
