/* The CFAR decision and parameter estimation. A code's paths are combined into one user, whose
 * CFO comes from the phase rotation between the two FFT windows. */
#include "phy/ranging/detector/user_estimates.h"

#include "phy/ranging/detector/leakage.h"

/* A path ahead of the strongest gives the delay only if it is surely real, and no mere artefact of
 * a strong signal's distortion. */
static const float FIRST_PATH_SCORE = 12;
static const float FIRST_PATH_SHARE = 0.02F;

/* Rounding leaves about this much of the signal behind, so it bounds the noise estimate. */
static const float MIN_NOISE = 1e-9F;

enum { CFO_SWEEPS = 4 };

static const wr_path *strongest_of(const wr_path *first)
{
    const wr_path *strongest = first;
    for (const wr_path *path = first; path != NULL; path = path->next_of_code) {
        strongest = path->score > strongest->score ? path : strongest;
    }
    return strongest;
}

/* Paths far from the strongest belong to another station that chose the same code. */
static void combine_paths(wr_user_estimate *user, const wr_paths *paths, const wr_path *strongest)
{
    const wr_ranging_kernels *kernels = paths->observation->kernels;
    const float first_path_score = fmaxf(FIRST_PATH_SCORE, FIRST_PATH_SHARE * strongest->score);
    *user = (wr_user_estimate){.code = strongest->code, .delay_samples = strongest->delay_samples};
    for (const wr_path *path = paths->of_code[user->code]; path != NULL;
         path = path->next_of_code) {
        if (fabsf(path->delay_samples - strongest->delay_samples) > WR_DELAY_SPREAD_SAMPLES) {
            continue;
        }
        kernels->add_scaled(&user->signal, &path->signature, path->gain);
        if (path->score > first_path_score && path->delay_samples < user->delay_samples) {
            user->delay_samples = path->delay_samples;
        }
    }
    user->energy = kernels->energy(&user->signal);
}

static void drop_leakage(wr_user_estimates *users, const wr_paths *paths)
{
    const wr_observation *observation = paths->observation;
    wr_tones unexplained = observation->mean;
    for (uint32_t i = 0; i < users->count; i++) {
        observation->kernels->add_scaled(&unexplained, &users->items[i].signal, -1);
    }
    uint32_t kept = 0;
    for (uint32_t i = 0; i < users->count; i++) {
        const wr_user_estimate *user = &users->items[i];
        const wr_path *strongest = strongest_of(paths->of_code[user->code]);
        if (wr_is_leakage(observation, strongest, &user->signal, &unexplained)) {
            continue;
        }
        if (kept < i) {
            users->items[kept] = *user;
        }
        kept++;
    }
    users->count = kept;
}

/* A CFO puts j tan(phase / 2) times a user's signal into the windows' difference. Fits all those
 * factors by least squares, with Gauss-Seidel sweeps, and returns the noise power that is left
 * on one tone. */
static float fit_phase_rotations(wr_user_estimates *users, const wr_observation *observation)
{
    const wr_ranging_kernels *kernels = observation->kernels;
    wr_tones residual = observation->difference;
    for (uint32_t sweep = 0; sweep < CFO_SWEEPS; sweep++) {
        for (uint32_t i = 0; i < users->count; i++) {
            wr_user_estimate *user = &users->items[i];
            const wr_correlation found =
                kernels->correlate(&user->signal, &residual, &observation->channel->frequencies);
            const float step = cimagf(found.sum) / user->energy;
            kernels->add_scaled(&residual, &user->signal, wr_complex(0, -step));
            user->tan_half_phase += step;
        }
    }
    return kernels->energy(&residual) / (WR_CODE_CHIPS - (float)users->count / 2);
}

static float residual_noise(const wr_paths *paths)
{
    const float tones_left = WR_CODE_CHIPS - wr_paths_degrees_of_freedom(paths);
    return paths->observation->kernels->energy(&paths->residual) / fmaxf(tones_left, 1);
}

static float decibels(float power)
{
    return 10 * log10f(power);
}

typedef struct {
    float in_mean;
    float in_difference;
    float in_window;
} noise_powers;

static void estimate_cfo(wr_detection *detection, const wr_user_estimate *user,
                         const wr_observation *observation, const noise_powers *noise,
                         uint32_t user_count)
{
    const float hz_per_radian = 1 / ((float)M_PI * observation->windows_apart_s);
    const float tan_squared = user->tan_half_phase * user->tan_half_phase;
    const float dimensions_left = 1 - (float)(user_count - 1) / (2 * WR_CODE_CHIPS);
    const float disturbance = noise->in_difference + tan_squared * noise->in_mean;
    const float tan_sigma = sqrtf(disturbance / (2 * user->energy * dimensions_left));
    detection->frequency_hz = hz_per_radian * atanf(user->tan_half_phase);
    detection->frequency_sigma_hz = hz_per_radian * tan_sigma / (1 + tan_squared);
}

/* A CFO costs power twice: between the two windows, and within each. */
static float power_without_cfo_loss(const wr_user_estimate *user, const wr_observation *observation,
                                    float frequency_hz)
{
    const float radians = (float)M_PI * frequency_hz * observation->window_s;
    const float kept = radians != 0 ? sinf(radians) / radians : 1;
    const float bounded = fmaxf(kept, 2 / (float)M_PI); /* as at half a subcarrier */
    return user->energy / WR_CODE_CHIPS * (1 + user->tan_half_phase * user->tan_half_phase) /
           (bounded * bounded);
}

static wr_detection detection_of(const wr_user_estimate *user, const wr_observation *observation,
                                 const noise_powers *noise, uint32_t user_count)
{
    wr_detection detection = {
        .code = user->code,
        .delay_samples = user->delay_samples,
        .frequency_sigma_hz = INFINITY,
    };
    if (observation->windows_apart_s > 0) {
        estimate_cfo(&detection, user, observation, noise, user_count);
    }
    const float power = power_without_cfo_loss(user, observation, detection.frequency_hz);
    detection.power_db = decibels(power) + observation->level_db;
    detection.snr_db = decibels(power / noise->in_window);
    return detection;
}

uint32_t wr_user_estimates_report(wr_user_estimates *users, const wr_paths *paths,
                                  wr_detection detections[WR_MAX_USERS])
{
    const wr_observation *observation = paths->observation;
    users->count = 0;
    for (uint32_t i = 0; i < observation->code_count && users->count < WR_MAX_USERS; i++) {
        const wr_path *strongest = strongest_of(paths->of_code[observation->codes[i]]);
        if (strongest != NULL && strongest->score >= observation->threshold) {
            combine_paths(&users->items[users->count++], paths, strongest);
        }
    }
    drop_leakage(users, paths);
    if (users->count == 0) {
        return 0;
    }

    noise_powers noise = {.in_mean = residual_noise(paths) + MIN_NOISE};
    noise.in_window = noise.in_mean;
    if (observation->windows_apart_s > 0) {
        noise.in_difference = fit_phase_rotations(users, observation) + MIN_NOISE;
        noise.in_window = noise.in_difference / (1 - observation->noise_share_in_mean);
    }
    for (uint32_t i = 0; i < users->count; i++) {
        detections[i] = detection_of(&users->items[i], observation, &noise, users->count);
    }
    return users->count;
}
