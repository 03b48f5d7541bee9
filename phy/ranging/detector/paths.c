/* Interference cancellation of single paths. A gain is fitted by least squares, and a delay by
 * Newton's method on the correlation peak. */
#include "phy/ranging/detector/paths.h"

#include <string.h>

/* Nearer paths are too alike to be fitted one at a time. */
static const float CLOSEST_PATHS_SAMPLES = 0.7F;

/* A Newton step is only good within the main lobe of the correlation. */
static const float LONGEST_STEP_SAMPLES = 0.3F;

void wr_paths_reset(wr_paths *paths, const wr_observation *observation)
{
    paths->observation = observation;
    paths->residual = observation->mean;
    paths->count = 0;
    memset(paths->of_code, 0, sizeof paths->of_code);
    for (uint32_t i = 0; i < WR_MAX_PATHS; i++) {
        paths->items[i] = &paths->storage[i];
    }
}

static bool has_path_near(const wr_paths *paths, const wr_path *ignored, uint8_t code,
                          float delay_samples)
{
    for (const wr_path *path = paths->of_code[code]; path != NULL; path = path->next_of_code) {
        if (path != ignored && fabsf(path->delay_samples - delay_samples) < CLOSEST_PATHS_SAMPLES) {
            return true;
        }
    }
    return false;
}

static void set_delay(const wr_observation *observation, wr_path *path, float delay_samples)
{
    wr_real_tones chips;
    wr_modulate_chips(&chips, observation->code_basis->book.chips[path->code]);
    observation->kernels->steer(&path->signature, &chips, &observation->channel->frequencies,
                                delay_samples);
    path->delay_samples = delay_samples;
}

wr_path *wr_paths_add(wr_paths *paths, uint8_t code, float delay_samples)
{
    if (paths->count == WR_MAX_PATHS || has_path_near(paths, NULL, code, delay_samples)) {
        return NULL;
    }
    wr_path *path = paths->items[paths->count++];
    path->gain = 0;
    path->score = path->posterior = path->posterior_alone = path->degrees_of_freedom = 0;
    path->code = code;
    path->next_of_code = paths->of_code[code];
    paths->of_code[code] = path;
    set_delay(paths->observation, path, delay_samples);
    return path;
}

void wr_paths_remove(wr_paths *paths, uint32_t index)
{
    wr_path *path = paths->items[index];
    wr_paths_set_gain(paths, path, 0);
    wr_path **link = &paths->of_code[path->code];
    while (*link != path) {
        link = &(*link)->next_of_code;
    }
    *link = path->next_of_code;
    paths->count--;
    for (uint32_t i = index; i < paths->count; i++) {
        paths->items[i] = paths->items[i + 1];
    }
    paths->items[paths->count] = path;
}

wr_path_fit wr_paths_fit(const wr_paths *paths, const wr_path *path)
{
    const wr_channel_basis *channel = paths->observation->channel;
    const wr_correlation found = paths->observation->kernels->correlate(
        &path->signature, &paths->residual, &channel->frequencies);
    const wr_sample gain = path->gain + found.sum * (1.0F / WR_CODE_CHIPS);
    const float slope = -cimagf(wr_multiply(conjf(gain), found.moment));
    const float curvature =
        2 * (float)M_PI * WR_CODE_CHIPS * channel->frequency_variance * wr_power(gain);
    const bool short_step = fabsf(slope) < LONGEST_STEP_SAMPLES * curvature;
    return (wr_path_fit){gain,
                         short_step ? slope / curvature : copysignf(LONGEST_STEP_SAMPLES, slope)};
}

void wr_paths_set_gain(wr_paths *paths, wr_path *path, wr_sample gain)
{
    if (gain != path->gain) {
        paths->observation->kernels->add_scaled(&paths->residual, &path->signature,
                                                path->gain - gain);
        path->gain = gain;
    }
}

bool wr_paths_move(wr_paths *paths, wr_path *path, float delay_samples)
{
    if (has_path_near(paths, path, path->code, delay_samples)) {
        return false;
    }
    wr_paths_set_gain(paths, path, 0);
    set_delay(paths->observation, path, delay_samples);
    return true;
}

float wr_paths_degrees_of_freedom(const wr_paths *paths)
{
    float degrees_of_freedom = 0;
    for (uint32_t i = 0; i < paths->count; i++) {
        degrees_of_freedom += paths->items[i]->degrees_of_freedom;
    }
    return degrees_of_freedom;
}
