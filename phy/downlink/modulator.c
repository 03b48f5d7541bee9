/* The downlink OFDMA transmitter: encodes each burst, maps it and the pilots to PUSC
 * subcarriers, and takes the inverse FFT. */
#include "phy/downlink/modulator.h"

#include <stdlib.h>
#include <string.h>

#include "phy/coding/burst_coder.h"
#include "util/error.h"

enum { MAX_SYMBOLS = WR_MAX_COLUMNS * WR_DOWNLINK_SLOT_SYMBOLS };

struct wr_downlink_modulator {
    wr_fft *fft;
    wr_burst_coder coder;
    wr_downlink_layout layout;
    uint32_t columns; /* in use */
    wr_sample points[WR_MAX_DOWNLINK_SLOTS * WR_SLOT_POINTS];
    wr_spectrum spectra[MAX_SYMBOLS];
    wr_sample samples[1 + MAX_SYMBOLS][WR_SYMBOL_SAMPLES];
};

wr_downlink_modulator *wr_downlink_modulator_create(uint32_t preamble, wr_error *error)
{
    wr_downlink_modulator *modulator = calloc(1, sizeof *modulator);
    if (modulator == NULL || (modulator->fft = wr_fft_create(WR_FFT_INVERSE)) == NULL) {
        free(modulator);
        wr_fail_memory(error);
        return NULL;
    }
    wr_preamble cell;
    wr_preamble_init(&cell, preamble);
    wr_burst_coder_init(&modulator->coder, WR_SIMD_BEST);
    wr_downlink_layout_init(&modulator->layout, &cell);
    wr_preamble_spectrum(&cell, &modulator->spectra[0]);
    wr_symbol_synthesise(modulator->fft, &modulator->spectra[0], modulator->samples[0]);
    return modulator;
}

void wr_downlink_modulator_destroy(wr_downlink_modulator *modulator)
{
    if (modulator != NULL) {
        wr_fft_destroy(modulator->fft);
        free(modulator);
    }
}

static void set_subcarrier(wr_downlink_modulator *modulator, uint32_t symbol, uint32_t subcarrier,
                           wr_sample value)
{
    const float sign = wr_scrambler_signs(&modulator->layout.scrambler, symbol)[subcarrier];
    modulator->spectra[symbol].at[WR_LEFT_GUARD + subcarrier] = sign * value;
}

static void open_column(wr_downlink_modulator *modulator)
{
    const uint32_t first = WR_DOWNLINK_SLOT_SYMBOLS * modulator->columns++;
    memset(&modulator->spectra[first], 0, WR_DOWNLINK_SLOT_SYMBOLS * sizeof(wr_spectrum));
    for (uint32_t i = 0; i < WR_CLUSTERS * WR_CLUSTER_PILOTS; i++) {
        set_subcarrier(modulator, first + wr_pilot_symbol(i), wr_pilot_subcarrier(i),
                       WR_PILOT_AMPLITUDE);
    }
}

void wr_downlink_modulator_begin(wr_downlink_modulator *modulator,
                                 const uint8_t prefix[WR_FCH_PREFIX_BYTES])
{
    const uint8_t twice[] = {prefix[0], prefix[1], prefix[2], prefix[0], prefix[1], prefix[2]};
    const wr_downlink_burst fch = wr_fch_burst();
    modulator->columns = 0;
    wr_downlink_modulator_add(modulator, &fch, twice, sizeof twice);
}

void wr_downlink_modulator_add(wr_downlink_modulator *modulator, const wr_downlink_burst *burst,
                               const uint8_t *bytes, size_t count)
{
    wr_encode_burst(&modulator->coder, burst->format, burst->slots, bytes, count,
                    modulator->points);
    const wr_sample *point = modulator->points;
    for (uint32_t i = 0; i < burst->slots; i++) {
        const wr_downlink_slot slot = wr_downlink_burst_slot(burst, i);
        while (modulator->columns <= slot.column) {
            open_column(modulator);
        }
        for (uint32_t half = 0; half < WR_DOWNLINK_SLOT_SYMBOLS; half++) {
            const uint16_t *subcarriers = modulator->layout.subcarriers[half][slot.subchannel];
            const uint32_t symbol = WR_DOWNLINK_SLOT_SYMBOLS * slot.column + half;
            for (uint32_t k = 0; k < WR_SLOT_TONES; k++) {
                set_subcarrier(modulator, symbol, subcarriers[k], *point++);
            }
        }
    }
}

static void clip_peaks(wr_sample samples[WR_SYMBOL_SAMPLES])
{
    int32_t too_large = 0;
    for (uint32_t i = 0; i < WR_SYMBOL_SAMPLES; i++) {
        too_large += wr_power(samples[i]) > WR_DOWNLINK_PEAK * WR_DOWNLINK_PEAK;
    }
    for (uint32_t i = 0; too_large > 0 && i < WR_SYMBOL_SAMPLES; i++) {
        samples[i] *= fminf(1, 0.999F * WR_DOWNLINK_PEAK / cabsf(samples[i]));
    }
}

wr_span wr_downlink_modulator_finish(wr_downlink_modulator *modulator)
{
    const size_t symbols = (size_t)WR_DOWNLINK_SLOT_SYMBOLS * modulator->columns;
    for (size_t i = 0; i < symbols; i++) {
        wr_symbol_synthesise(modulator->fft, &modulator->spectra[i], modulator->samples[1 + i]);
        clip_peaks(modulator->samples[1 + i]);
    }
    return (wr_span){modulator->samples[0], (1 + symbols) * WR_SYMBOL_SAMPLES, 0};
}
