#include "phy/detector/senders.h"

/* A path ahead of the strongest gives the delay only if it is surely real, and no mere artefact of
 * a strong signal's distortion. */
static const float FIRST_PATH_SCORE = 12;
static const float FIRST_PATH_SHARE = 0.02F;

/* Rounding leaves about this much of the signal behind, so no lower noise is believed. */
static const float LEAST_NOISE = 1e-9F;

enum { TURN_SWEEPS = 4 };

static const wr_path *strongest_of(const wr_path *first)
{
    const wr_path *strongest = first;
    for (const wr_path *path = first; path != NULL; path = path->sibling) {
        strongest = path->score > strongest->score ? path : strongest;
    }
    return strongest;
}

/* Paths far from the strongest belong to another station that chose the same code. */
static void gather(wr_sender *sender, const wr_paths *paths, const wr_path *strongest)
{
    const wr_kernels *kernels = paths->observation->kernels;
    const float first_path_score = fmaxf(FIRST_PATH_SCORE, FIRST_PATH_SHARE * strongest->score);
    *sender = (wr_sender){.code = strongest->code, .delay_samples = strongest->delay_samples};
    for (const wr_path *path = paths->of_code[sender->code]; path != NULL; path = path->sibling) {
        if (fabsf(path->delay_samples - strongest->delay_samples) > WR_DELAY_SPREAD_SAMPLES) {
            continue;
        }
        kernels->add_scaled(&sender->signal, &path->shape, path->gain);
        if (path->score > first_path_score && path->delay_samples < sender->delay_samples) {
            sender->delay_samples = path->delay_samples;
        }
    }
    sender->energy = kernels->energy(&sender->signal);
}

/* A station's frequency error puts j times its turn times its signal into the change. Fits all the
 * turns by least squares, and returns the noise power that is left on one tone. */
static float fit_turns(wr_senders *senders, const wr_observation *observation)
{
    const wr_kernels *kernels = observation->kernels;
    wr_tones rest = observation->change;
    for (uint32_t sweep = 0; sweep < TURN_SWEEPS; sweep++) {
        for (uint32_t i = 0; i < senders->count; i++) {
            wr_sender *sender = &senders->items[i];
            const wr_correlation found =
                kernels->correlate(&sender->signal, &rest, &observation->channel->frequencies);
            const float step = cimagf(found.sum) / sender->energy;
            kernels->add_scaled(&rest, &sender->signal, wr_complex(0, -step));
            sender->turn += step;
        }
    }
    return kernels->energy(&rest) / (WR_CODE_CHIPS - (float)senders->count / 2);
}

static float residual_noise(const wr_paths *paths)
{
    const float tones_left = WR_CODE_CHIPS - wr_paths_freedom(paths);
    return paths->observation->kernels->energy(&paths->residual) / fmaxf(tones_left, 1);
}

static float decibels(float power)
{
    return 10 * log10f(power);
}

typedef struct {
    float in_mean;
    float in_change;
    float in_window;
} noise_powers;

static void estimate_frequency(wr_detection *detection, const wr_sender *sender,
                               const wr_observation *observation, const noise_powers *noise,
                               uint32_t sender_count)
{
    const float hz_per_radian = 1 / ((float)M_PI * observation->windows_apart_s);
    const float squared_turn = sender->turn * sender->turn;
    const float crowding = 1 - (float)(sender_count - 1) / (2 * WR_CODE_CHIPS);
    const float disturbance = noise->in_change + squared_turn * noise->in_mean;
    const float turn_sigma = sqrtf(disturbance / (2 * sender->energy * crowding));
    detection->frequency_hz = hz_per_radian * atanf(sender->turn);
    detection->frequency_sigma_hz = hz_per_radian * turn_sigma / (1 + squared_turn);
}

/* A frequency error costs power twice: between the two windows, and within each. */
static float power_sent(const wr_sender *sender, const wr_observation *observation,
                        float frequency_hz)
{
    const float radians = (float)M_PI * frequency_hz * observation->window_s;
    const float kept = radians != 0 ? sinf(radians) / radians : 1;
    const float believed = fmaxf(kept, 2 / (float)M_PI); /* as at half a subcarrier */
    return sender->energy / WR_CODE_CHIPS * (1 + sender->turn * sender->turn) /
           (believed * believed);
}

static wr_detection describe(const wr_sender *sender, const wr_observation *observation,
                             const noise_powers *noise, uint32_t sender_count)
{
    wr_detection detection = {
        .code = sender->code,
        .delay_samples = sender->delay_samples,
        .frequency_sigma_hz = INFINITY,
    };
    if (observation->windows_apart_s > 0) {
        estimate_frequency(&detection, sender, observation, noise, sender_count);
    }
    const float power = power_sent(sender, observation, detection.frequency_hz);
    detection.power_db = decibels(power) + observation->level_db;
    detection.snr_db = decibels(power / noise->in_window);
    return detection;
}

uint32_t wr_senders_report(wr_senders *senders, const wr_paths *paths,
                           wr_detection detections[WR_MAX_SENDERS])
{
    const wr_observation *observation = paths->observation;
    senders->count = 0;
    for (uint32_t i = 0; i < observation->code_count && senders->count < WR_MAX_SENDERS; i++) {
        const wr_path *strongest = strongest_of(paths->of_code[observation->codes[i]]);
        if (strongest != NULL && strongest->score >= observation->threshold) {
            gather(&senders->items[senders->count++], paths, strongest);
        }
    }
    if (senders->count == 0) {
        return 0;
    }

    noise_powers noise = {.in_mean = residual_noise(paths) + LEAST_NOISE};
    noise.in_window = noise.in_mean;
    if (observation->windows_apart_s > 0) {
        noise.in_change = fit_turns(senders, observation) + LEAST_NOISE;
        noise.in_window = noise.in_change / (1 - observation->noise_in_mean);
    }
    for (uint32_t i = 0; i < senders->count; i++) {
        detections[i] = describe(&senders->items[i], observation, &noise, senders->count);
    }
    return senders->count;
}
