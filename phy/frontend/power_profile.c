#include "phy/frontend/power_profile.h"

#include <liquid/liquid.h>
#include <math.h>

void wr_power_profile_update(wr_power_profile *profile, const wr_sample *samples, uint32_t step)
{
    /* liquid-dsp only reads them. */
    wr_sample *first = (wr_sample *)samples + (size_t)step * WR_STEP_SAMPLES;
    profile->power[step] = liquid_sumsqcf(first, WR_STEP_SAMPLES) / WR_STEP_SAMPLES;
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
