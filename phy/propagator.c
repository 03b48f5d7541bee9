/* Overlap-save filtering, with the delay and the fading that hold in the middle of each block. */
#include "phy/propagator.h"

#include <stdlib.h>
#include <string.h>

#include "phy/fading.h"
#include "phy/phasor.h"
#include "phy/symbol.h"
#include "util/error.h"

enum { GUARD_SAMPLES = WR_PREFIX_SAMPLES, BLOCK_SAMPLES = WR_FFT_POINTS - 2 * GUARD_SAMPLES };

struct wr_propagator {
    wr_propagation propagation;
    wr_fft *forward;
    wr_fft *inverse;
    wr_spectrum echoes[WR_MAX_TAPS]; /* the phases of each tap's delay */
};

wr_propagation wr_propagation_reversed(const wr_propagation *way)
{
    return (wr_propagation){
        .sample_rate_hz = way->sample_rate_hz,
        .origin = -way->origin / way->step,
        .step = 1 / way->step,
        .offset_hz = -way->offset_hz / way->step,
    };
}

wr_propagator *wr_propagator_create(const wr_propagation *propagation, wr_error *error)
{
    wr_propagator *propagator = calloc(1, sizeof *propagator);
    if (propagator == NULL || (propagator->forward = wr_fft_create(WR_FFT_FORWARD)) == NULL ||
        (propagator->inverse = wr_fft_create(WR_FFT_INVERSE)) == NULL) {
        wr_propagator_destroy(propagator);
        wr_fail_memory(error);
        return NULL;
    }
    propagator->propagation = *propagation;
    const wr_taps taps = wr_fading_at(&propagation->channel, propagation->fading, 0);
    for (uint32_t i = 0; i < taps.count; i++) {
        const double turns = -taps.items[i].delay_s * propagation->sample_rate_hz / WR_FFT_POINTS;
        for (int32_t k = 0; k < WR_FFT_POINTS; k++) {
            propagator->echoes[i].at[k] = wr_phasor(turns * (k - WR_DC_SUBCARRIER));
        }
    }
    return propagator;
}

void wr_propagator_destroy(wr_propagator *propagator)
{
    if (propagator != NULL) {
        wr_fft_destroy(propagator->forward);
        wr_fft_destroy(propagator->inverse);
        free(propagator);
    }
}

static void fade(const wr_propagator *propagator, double time_s, wr_spectrum *spectrum)
{
    const wr_propagation *propagation = &propagator->propagation;
    const wr_taps taps = wr_fading_at(&propagation->channel, propagation->fading, time_s);
    wr_spectrum response = {0};
    for (uint32_t i = 0; i < taps.count; i++) {
        for (uint32_t k = 0; k < WR_FFT_POINTS; k++) {
            response.at[k] += wr_multiply(propagator->echoes[i].at[k], taps.items[i].gain);
        }
    }
    for (uint32_t k = 0; k < WR_FFT_POINTS; k++) {
        spectrum->at[k] = wr_multiply(spectrum->at[k], response.at[k]);
    }
}

/* False when the block is silent. */
static bool filter_block(wr_propagator *propagator, wr_span sent, int64_t time, size_t count,
                         wr_sample *received)
{
    const wr_propagation *propagation = &propagator->propagation;
    const double middle =
        propagation->origin + ((double)time + BLOCK_SAMPLES / 2.0) * propagation->step;
    const double fraction = middle - rint(middle);
    const int64_t first = llrint(middle) - WR_FFT_POINTS / 2;
    const bool fades = propagation->channel.model != WR_CHANNEL_AWGN;
    const bool is_silent = wr_span_cut(sent, first, first + WR_FFT_POINTS).count == 0;
    if (is_silent || (!fades && fraction == 0)) {
        wr_span_read(sent, first + GUARD_SAMPLES, count, received);
        return !is_silent;
    }
    wr_spectrum spectrum;
    wr_span_read(sent, first, WR_FFT_POINTS, spectrum.at);
    wr_symbol_analyse(propagator->forward, spectrum.at, &spectrum);
    wr_rotate(spectrum.at, spectrum.at, WR_FFT_POINTS, -fraction / 2, fraction / WR_FFT_POINTS);
    if (fades) {
        fade(propagator, middle / propagation->sample_rate_hz, &spectrum);
    }
    wr_sample wave[WR_SYMBOL_SAMPLES];
    wr_symbol_synthesise(propagator->inverse, &spectrum, wave);
    memcpy(received, wave + WR_PREFIX_SAMPLES + GUARD_SAMPLES, count * sizeof *received);
    return true;
}

void wr_propagate(wr_propagator *propagator, wr_span sent, int64_t time, size_t count,
                  wr_sample *received)
{
    const double turns = propagator->propagation.offset_hz / propagator->propagation.sample_rate_hz;
    for (size_t done = 0; done < count; done += BLOCK_SAMPLES) {
        const size_t run = count - done < BLOCK_SAMPLES ? count - done : BLOCK_SAMPLES;
        const int64_t block_time = time + (int64_t)done;
        if (filter_block(propagator, sent, block_time, run, received + done) && turns != 0) {
            wr_rotate(received + done, received + done, run, turns * (double)block_time, turns);
        }
    }
}
