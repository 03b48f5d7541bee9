/* Timing is the first path of the channel impulse response that the preamble gives. The
 * fractional CFO is the phase of the cyclic prefix correlation. */
#include "phy/downlink/fine_sync.h"

#include <float.h>

#include "phy/ofdm/complex_math.h"
#include "phy/ofdm/span.h"

enum {
    EARLY = 32,        /* the window starts this far inside the prefix */
    ECHO_SAMPLES = 48, /* how long after the first path the strongest may come */
};

static const float MIN_SCORE = 3.5F;
static const float MIN_PREFIX_CORRELATION = 0.2F;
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

static float path_power(const wr_sample *response, int32_t delay)
{
    return wr_power(response[(uint32_t)(EARLY + delay) % WR_FFT_POINTS]);
}

static double first_path(const wr_sample *response)
{
    int32_t strongest = 0;
    for (int32_t delay = -WR_FINE_SYNC_RANGE_SAMPLES; delay < WR_FINE_SYNC_RANGE_SAMPLES; delay++) {
        strongest =
            path_power(response, delay) > path_power(response, strongest) ? delay : strongest;
    }
    const float threshold = FIRST_PATH_SHARE * path_power(response, strongest);
    int32_t first = (int32_t)fmax(strongest - ECHO_SAMPLES, -WR_FINE_SYNC_RANGE_SAMPLES);
    while (first < strongest && (path_power(response, first) < threshold ||
                                 path_power(response, first) < path_power(response, first + 1))) {
        first++;
    }
    /* The peak is close to a Gaussian, and so its logarithm to a parabola. */
    const float before = logf(path_power(response, first - 1) / path_power(response, first));
    const float after = logf(path_power(response, first + 1) / path_power(response, first));
    const float fraction = (before - after) / (2 * (before + after));
    return first + (fabsf(fraction) <= 0.5F ? (double)fraction : 0);
}

/* The normalised correlation of each cyclic prefix with the end of its symbol. It skips the
 * samples that hold echoes of the symbol before. */
static wr_sample prefix_correlation(const wr_sample *start)
{
    wr_sample correlation = 0;
    float energy = 0;
    for (uint32_t symbol = 0; symbol < WR_FINE_SYNC_SYMBOLS; symbol++, start += WR_SYMBOL_SAMPLES) {
        for (uint32_t n = ECHO_SAMPLES; n < WR_PREFIX_SAMPLES; n++) {
            correlation += wr_multiply(start[n + WR_FFT_POINTS], conjf(start[n]));
            energy += (wr_power(start[n]) + wr_power(start[n + WR_FFT_POINTS])) / 2;
        }
    }
    return correlation / energy;
}

/* The subcarriers between the tones hold only noise. */
static void measure_level(const wr_preamble *preamble, const wr_spectrum *spectrum,
                          wr_fine_sync *fine)
{
    float on = 0;
    float off = FLT_MIN;
    for (uint32_t i = 0; i < WR_PREAMBLE_TONES; i++) {
        const wr_sample *tone = &spectrum->at[wr_preamble_subcarrier(preamble, i)];
        on += wr_power(tone[0]);
        off += (wr_power(tone[1]) + wr_power(tone[2])) / 2;
    }
    const float signal = fmaxf(on - off, FLT_MIN) / WR_PREAMBLE_POWER;
    fine->level_db = 10 * log10f(signal / WR_PREAMBLE_TONES);
    fine->snr_db = 10 * (log10f(signal) - log10f(off));
}

static void analyse_preamble(wr_fft *forward, const wr_sample *expected, double cfo_subcarriers,
                             wr_spectrum *spectrum)
{
    wr_rotate(spectrum->at, expected + WR_PREFIX_SAMPLES - EARLY, WR_FFT_POINTS, 0,
              -cfo_subcarriers / WR_FFT_POINTS);
    wr_symbol_analyse(forward, spectrum->at, spectrum);
}

void wr_delay_profile_measure(const wr_preamble *preamble, wr_fft *forward,
                              const wr_sample *expected, double fraction, double cfo_subcarriers,
                              wr_delay_profile *profile)
{
    enum {
        COUNT = sizeof profile->shares / sizeof *profile->shares,
        FIRST_DELAY = -WR_FINE_SYNC_RANGE_SAMPLES - WR_PROFILE_LEAD_SAMPLES,
    };
    wr_spectrum spectrum;
    analyse_preamble(forward, expected, cfo_subcarriers, &spectrum);
    wr_rotate(spectrum.at, spectrum.at, WR_FFT_POINTS, 0, fraction / WR_FFT_POINTS);
    const wr_sample *response = impulse_response(preamble, forward, &spectrum);
    float sum = FLT_MIN;
    for (int32_t i = 0; i < COUNT; i++) {
        profile->shares[i] = path_power(response, FIRST_DELAY + i);
        sum += profile->shares[i];
    }
    for (int32_t i = 0; i < COUNT; i++) {
        profile->shares[i] /= sum;
    }
}

wr_fine_sync wr_fine_sync_measure(const wr_preamble *preamble, wr_fft *forward,
                                  const wr_sample *expected, double cfo_subcarriers)
{
    wr_spectrum spectrum;
    analyse_preamble(forward, expected, cfo_subcarriers, &spectrum);
    wr_sample differentials[WR_PREAMBLE_TONES - 1];
    wr_preamble_differentials(&spectrum, wr_preamble_subcarrier(preamble, 0), WR_PREAMBLE_TONES - 1,
                              differentials);
    const wr_preamble_fit fit = wr_preamble_match(preamble, differentials);
    if (!(fit.score >= MIN_SCORE &&
          fabsf(fit.delay_samples - EARLY) < WR_FINE_SYNC_RANGE_SAMPLES)) {
        return (wr_fine_sync){.is_present = false};
    }

    wr_fine_sync fine = {.delay_samples =
                             first_path(impulse_response(preamble, forward, &spectrum))};
    /* The tones fit as well a third of a symbol away. The prefixes do not. */
    const wr_sample correlation = prefix_correlation(expected + lrint(fine.delay_samples));
    fine.is_present = cabsf(correlation) >= MIN_PREFIX_CORRELATION;
    fine.cfo_subcarriers =
        cfo_subcarriers + remainder(cargf(correlation) / (2 * M_PI) - cfo_subcarriers, 1);
    measure_level(preamble, &spectrum, &fine);
    return fine;
}
