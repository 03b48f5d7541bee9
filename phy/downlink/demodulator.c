/* The downlink OFDMA receiver: CFO correction, FFT, derandomisation of the subcarriers, channel
 * estimation, and soft decoding of each burst. */
#include "phy/downlink/demodulator.h"

#include <stdlib.h>
#include <string.h>

#include "phy/coding/burst_coder.h"
#include "phy/downlink/channel_estimator.h"
#include "util/error.h"

enum {
    EARLY_SAMPLES = 24, /* the window starts this far inside the prefix */
    /* The estimator's delay profile is centred this far after the first path. */
    MIDDLE_PATH_SAMPLES = WR_ESTIMATOR_MAX_DELAY_SAMPLES - 12,
    NO_COLUMN = WR_MAX_COLUMNS,
};

struct wr_downlink_demodulator {
    const wr_numerology *numerology;
    wr_fft *fft;
    wr_burst_coder coder;
    wr_channel_estimator estimator;
    uint32_t preamble; /* that the layout is for */
    wr_downlink_layout layout;

    const wr_synchronised_frame *frame;
    uint32_t column; /* that the next two hold */
    wr_spectrum spectra[WR_DOWNLINK_SLOT_SYMBOLS];
    wr_sample channel[WR_USED_SUBCARRIERS];
    wr_soft_point points[WR_MAX_DOWNLINK_SLOTS * WR_SLOT_POINTS];
};

wr_downlink_demodulator *wr_downlink_demodulator_create(const wr_numerology *numerology,
                                                        wr_error *error)
{
    wr_downlink_demodulator *demodulator = calloc(1, sizeof *demodulator);
    if (demodulator == NULL || (demodulator->fft = wr_fft_create(WR_FFT_FORWARD)) == NULL) {
        free(demodulator);
        wr_fail_memory(error);
        return NULL;
    }
    demodulator->numerology = numerology;
    demodulator->preamble = WR_PREAMBLE_COUNT;
    wr_burst_coder_init(&demodulator->coder, WR_SIMD_BEST);
    wr_channel_estimator_init(&demodulator->estimator);
    return demodulator;
}

void wr_downlink_demodulator_destroy(wr_downlink_demodulator *demodulator)
{
    if (demodulator != NULL) {
        wr_fft_destroy(demodulator->fft);
        free(demodulator);
    }
}

/* Removes the CFO, the phase slope of the early window, and the subcarrier randomisation. */
static void demodulate_symbol(wr_downlink_demodulator *demodulator, uint32_t symbol,
                              wr_spectrum *spectrum)
{
    const wr_synchronised_frame *frame = demodulator->frame;
    const uint32_t window = (1 + symbol) * WR_SYMBOL_SAMPLES + WR_PREFIX_SAMPLES - EARLY_SAMPLES;
    const double turns = -frame->timing.offset_hz / demodulator->numerology->sample_rate_hz;
    wr_rotate(spectrum->at, frame->samples + window, WR_FFT_POINTS, turns * window, turns);
    wr_symbol_analyse(demodulator->fft, spectrum->at, spectrum);

    wr_sample *used = spectrum->at + WR_LEFT_GUARD;
    wr_rotate(used, used, WR_USED_SUBCARRIERS, 0,
              (double)(EARLY_SAMPLES + MIDDLE_PATH_SAMPLES) / WR_FFT_POINTS);
    const int8_t *signs = wr_scrambler_signs(&demodulator->layout.scrambler, symbol);
    for (uint32_t i = 0; i < WR_USED_SUBCARRIERS; i++) {
        used[i] *= (float)signs[i];
    }
}

static void load_column(wr_downlink_demodulator *demodulator, uint32_t column)
{
    demodulator->column = column;
    for (uint32_t i = 0; i < WR_DOWNLINK_SLOT_SYMBOLS; i++) {
        demodulate_symbol(demodulator, WR_DOWNLINK_SLOT_SYMBOLS * column + i,
                          &demodulator->spectra[i]);
    }
    wr_sample pilots[WR_COLUMN_PILOTS];
    for (uint32_t i = 0; i < WR_COLUMN_PILOTS; i++) {
        const wr_spectrum *spectrum = &demodulator->spectra[wr_pilot_symbol(i)];
        pilots[i] = spectrum->at[WR_LEFT_GUARD + wr_pilot_subcarrier(i)] * (1 / WR_PILOT_AMPLITUDE);
    }
    wr_estimate_channel(&demodulator->estimator, pilots, demodulator->channel);
}

static void read_slot(wr_downlink_demodulator *demodulator, wr_downlink_slot slot,
                      wr_soft_point *points)
{
    if (slot.column != demodulator->column) {
        load_column(demodulator, slot.column);
    }
    for (uint32_t half = 0; half < WR_DOWNLINK_SLOT_SYMBOLS; half++) {
        const uint16_t *subcarriers = demodulator->layout.subcarriers[half][slot.subchannel];
        const wr_sample *used = demodulator->spectra[half].at + WR_LEFT_GUARD;
        for (uint32_t i = 0; i < WR_SLOT_TONES; i++) {
            *points++ =
                wr_soft_point_of(used[subcarriers[i]], demodulator->channel[subcarriers[i]]);
        }
    }
}

size_t wr_downlink_demodulator_read(wr_downlink_demodulator *demodulator,
                                    const wr_downlink_burst *burst, uint8_t *bytes)
{
    if (!wr_downlink_burst_fits(burst, demodulator->numerology)) {
        return 0;
    }
    for (uint32_t i = 0; i < burst->slots; i++) {
        read_slot(demodulator, wr_downlink_burst_slot(burst, i),
                  demodulator->points + (size_t)i * WR_SLOT_POINTS);
    }
    wr_decode_burst(&demodulator->coder, burst->format, burst->slots, demodulator->points, bytes);
    return wr_burst_bytes(burst->format, burst->slots);
}

void wr_downlink_demodulator_begin(wr_downlink_demodulator *demodulator,
                                   const wr_synchronised_frame *frame,
                                   uint8_t prefix[WR_FCH_PREFIX_BYTES])
{
    if (frame->preamble->index != demodulator->preamble) {
        demodulator->preamble = frame->preamble->index;
        wr_downlink_layout_init(&demodulator->layout, frame->preamble);
    }
    demodulator->frame = frame;
    demodulator->column = NO_COLUMN;
    const wr_downlink_burst fch = wr_fch_burst();
    uint8_t twice[2 * WR_FCH_PREFIX_BYTES] = {0};
    wr_downlink_demodulator_read(demodulator, &fch, twice);
    memcpy(prefix, twice, WR_FCH_PREFIX_BYTES);
}
