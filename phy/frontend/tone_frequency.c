/* A line's frequency is the peak of the weighted periodogram, refined by Gauss-Newton steps. A
 * centroid is the phase of the autocorrelation (the pulse-pair estimator). */
#include "phy/frontend/tone_frequency.h"

#include "phy/ofdm/complex_math.h"

enum {
    /* The FFT then samples the longest block's periodogram four times in its main lobe. */
    STEPS_PER_POINT = 4,
    SEARCHED_BINS = 3 * WR_FFT_POINTS / 8, /* either way: more than a candidate's error */
    NEWTON_STEPS = 2,
};

static double retune(wr_band *band, double turns_per_step)
{
    const double shift = turns_per_step / WR_STEP_SAMPLES;
    wr_envelope_retune(&band->envelope, band->steps, shift);
    return shift;
}

double wr_band_tune_to_line(wr_band *band, wr_fft *forward)
{
    const double bin_turns = 1.0 / (STEPS_PER_POINT * WR_FFT_POINTS);
    wr_sample points[WR_FFT_POINTS] = {0};
    for (uint32_t step = 0; step < band->steps; step++) {
        points[step / STEPS_PER_POINT] += band->weights[step] * band->envelope.at[step];
    }
    const wr_sample *spectrum = wr_fft_execute(forward, points);
    int32_t peak = 0;
    float highest = 0;
    for (int32_t bin = -SEARCHED_BINS; bin <= SEARCHED_BINS; bin++) {
        const float power = wr_power(spectrum[(uint32_t)bin % WR_FFT_POINTS]);
        peak = power > highest ? bin : peak;
        highest = power > highest ? power : highest;
    }
    double shift = retune(band, peak * bin_turns);
    for (uint32_t i = 0; i < NEWTON_STEPS; i++) {
        wr_envelope line;
        shift += retune(band, fmax(-bin_turns, fmin(bin_turns, wr_fit_line(band, &line))));
    }
    return shift;
}

double wr_band_tune_to_centroid(wr_band *band)
{
    const wr_sample *at = band->envelope.at;
    double complex correlation = 0;
    for (uint32_t step = 1; step < band->steps; step++) {
        correlation += band->weights[step] * wr_multiply(at[step], conjf(at[step - 1]));
    }
    return retune(band, carg(correlation) / (2 * M_PI));
}

double wr_band_coherence(const wr_band *band)
{
    double complex sum = 0;
    double energy = 0;
    for (uint32_t step = 0; step < band->steps; step++) {
        sum += band->weights[step] * band->envelope.at[step];
        energy += (double)band->weights[step] * wr_power(band->envelope.at[step]);
    }
    return energy > 0 ? pow(cabs(sum), 2) / (band->steps * energy) : 0;
}
