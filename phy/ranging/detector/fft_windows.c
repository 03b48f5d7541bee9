/* Ranging symbols to tones. The two windows of a two-symbol code are combined coherently, for up
 * to 3 dB of gain, and their difference gives the noise level and the CFO. */
#include "phy/ranging/detector/fft_windows.h"

#include <float.h>
#include <string.h>

#include "phy/ranging/waveform.h"

bool wr_fft_windows_init(wr_fft_windows *windows, const wr_numerology *numerology,
                         const wr_channel_basis channels[WR_MAX_RANGING_CHANNELS],
                         double max_delay_samples)
{
    const double all_arrived = ceil(max_delay_samples) + WR_DELAY_SPREAD_SAMPLES;
    windows->starts[WR_WINDOW_ONLY] = WR_WINDOW_START_SAMPLES;
    windows->starts[WR_WINDOW_EARLY] = (uint32_t)fmax(all_arrived, WR_WINDOW_START_SAMPLES);
    windows->starts[WR_WINDOW_LATE] = WR_SYMBOL_SAMPLES + WR_WINDOW_START_SAMPLES;
    windows->sample_rate_hz = numerology->sample_rate_hz;
    for (uint32_t channel = 0; channel < WR_MAX_RANGING_CHANNELS; channel++) {
        for (uint32_t kind = 0; kind < WR_WINDOW_KINDS; kind++) {
            const double early_samples = WR_PREFIX_SAMPLES - (double)windows->starts[kind];
            for (uint32_t i = 0; i < WR_CODE_CHIPS; i++) {
                const double turns = channels[channel].tones[i] * early_samples / WR_FFT_POINTS;
                wr_set_tone(&windows->alignments[channel][kind], i,
                            WR_FFT_UNITARY_GAIN * wr_phasor(turns));
            }
        }
    }
    windows->fft = wr_fft_create(WR_FFT_FORWARD);
    return windows->fft != NULL;
}

void wr_fft_windows_free(wr_fft_windows *windows)
{
    wr_fft_destroy(windows->fft);
}

void wr_fft_windows_begin(wr_fft_windows *windows, const wr_sample *uplink)
{
    windows->uplink = uplink;
    memset(windows->is_transformed, 0, sizeof windows->is_transformed);
}

static void read_window(wr_tones *tones, wr_fft_windows *windows, wr_ranging_place place,
                        wr_window_kind kind, const wr_observation *observation)
{
    wr_sample *spectrum = windows->spectra[place.symbol][kind];
    if (!windows->is_transformed[place.symbol][kind]) {
        windows->is_transformed[place.symbol][kind] = true;
        const size_t start = (size_t)place.symbol * WR_SYMBOL_SAMPLES + windows->starts[kind];
        memcpy(spectrum, wr_fft_execute(windows->fft, windows->uplink + start),
               WR_FFT_POINTS * sizeof *spectrum);
    }
    for (uint32_t i = 0; i < WR_CODE_CHIPS; i++) {
        wr_set_tone(tones, i, spectrum[wr_fft_bin(observation->channel->tones[i])]);
    }
    observation->kernels->multiply(
        tones, &windows->alignments[place.subchannel / WR_RANGING_SUBCHANNELS][kind]);
}

/* In double precision, because a recording may have any scale. */
static double power_of_mean(const wr_tones *early, const wr_tones *late)
{
    double energy = 0;
    for (uint32_t i = 0; i < WR_CODE_CHIPS; i++) {
        const double re = (double)early->re.at[i] + late->re.at[i];
        const double im = (double)early->im.at[i] + late->im.at[i];
        energy += re * re + im * im;
    }
    return energy / (4 * WR_CODE_CHIPS);
}

bool wr_fft_windows_observe(wr_fft_windows *windows, wr_ranging_place place,
                            wr_observation *observation)
{
    wr_tones early;
    wr_tones late;
    uint32_t apart = 0;
    if (wr_segment_symbols(place.method) == 2) {
        read_window(&early, windows, place, WR_WINDOW_EARLY, observation);
        read_window(&late, windows, place, WR_WINDOW_LATE, observation);
        apart = windows->starts[WR_WINDOW_LATE] - windows->starts[WR_WINDOW_EARLY];
    } else {
        read_window(&early, windows, place, WR_WINDOW_ONLY, observation);
        late = early;
    }
    const double power = power_of_mean(&early, &late);
    if (!isfinite(power) || sqrt(power) < FLT_MIN) {
        return false;
    }
    const float overlap = apart < WR_FFT_POINTS ? 1 - (float)apart / WR_FFT_POINTS : 0;
    observation->noise_share_in_mean = (1 + overlap) / 2;
    observation->windows_apart_s = (float)apart / (float)windows->sample_rate_hz;
    observation->window_s = WR_FFT_POINTS / (float)windows->sample_rate_hz;
    observation->level_db = (float)(10 * log10(power));

    const wr_ranging_kernels *kernels = observation->kernels;
    const float half = (float)(0.5 / sqrt(power));
    observation->mean = (wr_tones){0};
    kernels->add_scaled(&observation->mean, &late, half);
    observation->difference = observation->mean;
    kernels->add_scaled(&observation->mean, &early, half);
    kernels->add_scaled(&observation->difference, &early, -half);
    return true;
}
