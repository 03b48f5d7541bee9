#include "phy/downlink/sounding.h"

#include <float.h>

#include "phy/phasor.h"
#include "phy/span.h"

enum {
    EARLY = 32,        /* the window starts this far inside the prefix */
    ECHO_SAMPLES = 48, /* how long after the first path the strongest may come */
};

static const float MIN_SCORE = 3.5F;
static const float MIN_PREFIX_LIKENESS = 0.2F;
static const float FIRST_PATH_SHARE = 0.1F; /* of the power of the strongest */

/* The forward transform of the conjugate serves as the inverse. A Welch window keeps the strongest
 * path's sidelobes from passing for an earlier one. */
static const wr_sample *impulse_response(const wr_preamble *preamble, wr_fft *forward,
                                         const wr_spectrum *spectrum)
{
    wr_sample response[WR_FFT_POINTS] = {0};
    for (uint32_t i = 0; i < WR_PREAMBLE_TONES; i++) {
        const uint32_t subcarrier = wr_preamble_subcarrier(preamble, i);
        const float place = (2.0F * (float)i + 1) / WR_PREAMBLE_TONES - 1;
        response[subcarrier] =
            (1 - place * place) * preamble->signs[i] * conjf(spectrum->at[subcarrier]);
    }
    return wr_fft_execute(forward, response);
}

static float path_power(const wr_sample *response, int32_t late)
{
    return wr_power(response[(uint32_t)(EARLY + late) % WR_FFT_POINTS]);
}

static double first_path(const wr_sample *response)
{
    int32_t strongest = 0;
    for (int32_t late = -WR_SOUNDING_REACH; late < WR_SOUNDING_REACH; late++) {
        strongest = path_power(response, late) > path_power(response, strongest) ? late : strongest;
    }
    const float enough = FIRST_PATH_SHARE * path_power(response, strongest);
    int32_t first = (int32_t)fmax(strongest - ECHO_SAMPLES, -WR_SOUNDING_REACH);
    while (first < strongest && (path_power(response, first) < enough ||
                                 path_power(response, first) < path_power(response, first + 1))) {
        first++;
    }
    /* The peak is close to a Gaussian, and so its logarithm to a parabola. */
    const float before = logf(path_power(response, first - 1) / path_power(response, first));
    const float after = logf(path_power(response, first + 1) / path_power(response, first));
    const float fraction = (before - after) / (2 * (before + after));
    return first + (fabsf(fraction) <= 0.5F ? (double)fraction : 0);
}

/* Each prefix against the end of its symbol, past the echoes of the symbol before; at most 1. */
static wr_sample prefix_likeness(const wr_sample *start)
{
    wr_sample correlation = 0;
    float energy = 0;
    for (uint32_t symbol = 0; symbol < WR_SOUNDING_SYMBOLS; symbol++, start += WR_SYMBOL_SAMPLES) {
        for (uint32_t n = ECHO_SAMPLES; n < WR_PREFIX_SAMPLES; n++) {
            correlation += wr_multiply(start[n + WR_FFT_POINTS], conjf(start[n]));
            energy += (wr_power(start[n]) + wr_power(start[n + WR_FFT_POINTS])) / 2;
        }
    }
    return correlation / energy;
}

/* The subcarriers between the tones hold only noise. */
static void measure_level(const wr_preamble *preamble, const wr_spectrum *spectrum,
                          wr_sounding *sounding)
{
    float on = 0;
    float off = FLT_MIN;
    for (uint32_t i = 0; i < WR_PREAMBLE_TONES; i++) {
        const wr_sample *tone = &spectrum->at[wr_preamble_subcarrier(preamble, i)];
        on += wr_power(tone[0]);
        off += (wr_power(tone[1]) + wr_power(tone[2])) / 2;
    }
    const float signal = fmaxf(on - off, FLT_MIN) / WR_PREAMBLE_POWER;
    sounding->level_db = 10 * log10f(signal / WR_PREAMBLE_TONES);
    sounding->snr_db = 10 * (log10f(signal) - log10f(off));
}

wr_sounding wr_sound_preamble(const wr_preamble *preamble, wr_fft *forward,
                              const wr_sample *expected, double offset_subcarriers)
{
    wr_spectrum spectrum;
    wr_rotate(spectrum.at, expected + WR_PREFIX_SAMPLES - EARLY, WR_FFT_POINTS, 0,
              -offset_subcarriers / WR_FFT_POINTS);
    wr_symbol_analyse(forward, spectrum.at, &spectrum);
    wr_sample steps[WR_PREAMBLE_TONES - 1];
    wr_preamble_steps(&spectrum, wr_preamble_subcarrier(preamble, 0), WR_PREAMBLE_TONES - 1, steps);
    const wr_preamble_fit fit = wr_preamble_match(preamble, steps);
    if (!(fit.score >= MIN_SCORE && fabsf(fit.delay_samples - EARLY) < WR_SOUNDING_REACH)) {
        return (wr_sounding){.is_present = false};
    }

    wr_sounding sounding = {.late_samples =
                                first_path(impulse_response(preamble, forward, &spectrum))};
    /* The tones fit as well a third of a symbol away. The prefixes do not. */
    const wr_sample likeness = prefix_likeness(expected + lrint(sounding.late_samples));
    sounding.is_present = cabsf(likeness) >= MIN_PREFIX_LIKENESS;
    sounding.offset_subcarriers =
        offset_subcarriers + remainder(cargf(likeness) / (2 * M_PI) - offset_subcarriers, 1);
    measure_level(preamble, &spectrum, &sounding);
    return sounding;
}
