/* Overlap-save filtering, with the delay and the fading that hold in the middle of each block. */
#include "phy/channel/emulator.h"

#include <stdlib.h>
#include <string.h>

#include "phy/channel/fading.h"
#include "phy/ofdm/complex_math.h"
#include "phy/ofdm/symbol.h"
#include "util/error.h"

enum { GUARD_SAMPLES = WR_PREFIX_SAMPLES, BLOCK_SAMPLES = WR_FFT_POINTS - 2 * GUARD_SAMPLES };

struct wr_channel_emulator {
    wr_channel_emulator_config config;
    wr_fft *forward;
    wr_fft *inverse;
    wr_spectrum tap_phasors[WR_MAX_TAPS]; /* the phases of each tap's delay */
};

wr_channel_emulator_config wr_channel_emulator_reverse(const wr_channel_emulator_config *config)
{
    return (wr_channel_emulator_config){
        .sample_rate_hz = config->sample_rate_hz,
        .origin = -config->origin / config->step,
        .step = 1 / config->step,
        .offset_hz = -config->offset_hz / config->step,
    };
}

wr_channel_emulator *wr_channel_emulator_create(const wr_channel_emulator_config *config,
                                                wr_error *error)
{
    wr_channel_emulator *emulator = calloc(1, sizeof *emulator);
    if (emulator == NULL || (emulator->forward = wr_fft_create(WR_FFT_FORWARD)) == NULL ||
        (emulator->inverse = wr_fft_create(WR_FFT_INVERSE)) == NULL) {
        wr_channel_emulator_destroy(emulator);
        wr_fail_memory(error);
        return NULL;
    }
    emulator->config = *config;
    const wr_taps taps = wr_fading_at(&config->channel, config->fading, 0);
    for (uint32_t i = 0; i < taps.count; i++) {
        const double turns = -taps.items[i].delay_s * config->sample_rate_hz / WR_FFT_POINTS;
        for (int32_t k = 0; k < WR_FFT_POINTS; k++) {
            emulator->tap_phasors[i].at[k] = wr_phasor(turns * (k - WR_DC_SUBCARRIER));
        }
    }
    return emulator;
}

void wr_channel_emulator_destroy(wr_channel_emulator *emulator)
{
    if (emulator != NULL) {
        wr_fft_destroy(emulator->forward);
        wr_fft_destroy(emulator->inverse);
        free(emulator);
    }
}

static void fade(const wr_channel_emulator *emulator, double time_s, wr_spectrum *spectrum)
{
    const wr_channel_emulator_config *config = &emulator->config;
    const wr_taps taps = wr_fading_at(&config->channel, config->fading, time_s);
    wr_spectrum response = {0};
    for (uint32_t i = 0; i < taps.count; i++) {
        for (uint32_t k = 0; k < WR_FFT_POINTS; k++) {
            response.at[k] += wr_multiply(emulator->tap_phasors[i].at[k], taps.items[i].gain);
        }
    }
    for (uint32_t k = 0; k < WR_FFT_POINTS; k++) {
        spectrum->at[k] = wr_multiply(spectrum->at[k], response.at[k]);
    }
}

/* False when the block is silent. */
static bool filter_block(wr_channel_emulator *emulator, wr_span sent, int64_t time, size_t count,
                         wr_sample *received)
{
    const wr_channel_emulator_config *config = &emulator->config;
    const double middle = config->origin + ((double)time + BLOCK_SAMPLES / 2.0) * config->step;
    const double fraction = middle - rint(middle);
    const int64_t first = llrint(middle) - WR_FFT_POINTS / 2;
    const bool fades = config->channel.model != WR_CHANNEL_AWGN;
    const bool is_silent = wr_span_cut(sent, first, first + WR_FFT_POINTS).count == 0;
    if (is_silent || (!fades && fraction == 0)) {
        wr_span_read(sent, first + GUARD_SAMPLES, count, received);
        return !is_silent;
    }
    wr_spectrum spectrum;
    wr_span_read(sent, first, WR_FFT_POINTS, spectrum.at);
    wr_symbol_analyse(emulator->forward, spectrum.at, &spectrum);
    wr_rotate(spectrum.at, spectrum.at, WR_FFT_POINTS, -fraction / 2, fraction / WR_FFT_POINTS);
    if (fades) {
        fade(emulator, middle / config->sample_rate_hz, &spectrum);
    }
    wr_sample wave[WR_SYMBOL_SAMPLES];
    wr_symbol_synthesise(emulator->inverse, &spectrum, wave);
    memcpy(received, wave + WR_PREFIX_SAMPLES + GUARD_SAMPLES, count * sizeof *received);
    return true;
}

void wr_channel_emulator_run(wr_channel_emulator *emulator, wr_span sent, int64_t time,
                             size_t count, wr_sample *received)
{
    const double turns = emulator->config.offset_hz / emulator->config.sample_rate_hz;
    for (size_t done = 0; done < count; done += BLOCK_SAMPLES) {
        const size_t run = count - done < BLOCK_SAMPLES ? count - done : BLOCK_SAMPLES;
        const int64_t block_time = time + (int64_t)done;
        if (filter_block(emulator, sent, block_time, run, received + done) && turns != 0) {
            wr_rotate(received + done, received + done, run, turns * (double)block_time, turns);
        }
    }
}
