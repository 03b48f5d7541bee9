/* The uplink OFDMA receiver. A tile's channel estimate is the mean of its four pilots. The
 * sender's residual timing offset and CFO give every tile the same phase ramp, so that ramp is
 * estimated over the whole burst and removed first. */
#include "phy/uplink/demodulator.h"

#include <stdlib.h>
#include <string.h>

#include "phy/coding/burst_coder.h"
#include "phy/ranging/detector/fft_windows.h"
#include "util/error.h"

enum { LAST_SYMBOL = WR_UPLINK_SLOT_SYMBOLS - 1, LAST_TONE = WR_TILE_TONES - 1 };

struct wr_uplink_demodulator {
    wr_uplink_cell cell;
    wr_fft *fft;
    wr_burst_coder coder;
    wr_uplink_zone zone;
    wr_spectrum spectra[WR_MAX_UPLINK_SYMBOLS];
    wr_slot_tones tones[WR_MAX_UPLINK_SLOTS];
    wr_soft_point points[WR_MAX_UPLINK_SLOTS * WR_SLOT_POINTS];
};

/* The phasors that remove the phase ramp, for each symbol and tone of a tile. */
typedef struct {
    wr_sample at[WR_UPLINK_SLOT_SYMBOLS][WR_TILE_TONES];
} phase_correction;

wr_uplink_demodulator *wr_uplink_demodulator_create(const wr_uplink_cell *cell, wr_error *error)
{
    wr_uplink_demodulator *demodulator = calloc(1, sizeof *demodulator);
    if (demodulator == NULL || (demodulator->fft = wr_fft_create(WR_FFT_FORWARD)) == NULL) {
        free(demodulator);
        wr_fail_memory(error);
        return NULL;
    }
    demodulator->cell = *cell;
    wr_burst_coder_init(&demodulator->coder, WR_SIMD_BEST);
    return demodulator;
}

void wr_uplink_demodulator_destroy(wr_uplink_demodulator *demodulator)
{
    if (demodulator != NULL) {
        wr_fft_destroy(demodulator->fft);
        free(demodulator);
    }
}

void wr_uplink_demodulator_begin(wr_uplink_demodulator *demodulator, const wr_sample *uplink,
                                 int64_t frame, const wr_reserved_slots *reserved)
{
    wr_uplink_zone_init(&demodulator->zone, &demodulator->cell, frame, reserved);
    for (size_t i = 0; i < demodulator->cell.numerology->uplink_symbols; i++) {
        wr_symbol_analyse(demodulator->fft,
                          uplink + i * WR_SYMBOL_SAMPLES + WR_WINDOW_START_SAMPLES,
                          &demodulator->spectra[i]);
    }
}

static void extract_slot(const wr_uplink_demodulator *demodulator, const wr_uplink_slot *slot,
                         wr_slot_tones *tones)
{
    for (uint32_t t = 0; t < WR_UPLINK_SLOT_SYMBOLS; t++) {
        const wr_sample *used = demodulator->spectra[slot->symbol + t].at + WR_LEFT_GUARD;
        for (uint32_t tile = 0; tile < WR_SUBCHANNEL_TILES; tile++) {
            memcpy(tones->at[t][tile], used + slot->tiles[tile], sizeof tones->at[t][tile]);
        }
    }
    wr_slot_scramble(tones, slot, &demodulator->zone.scrambler);
}

static phase_correction estimate_phase_correction(const wr_slot_tones *slots, uint32_t count)
{
    wr_sample across_tones = 0;
    wr_sample across_symbols = 0;
    for (uint32_t i = 0; i < count; i++) {
        for (uint32_t tile = 0; tile < WR_SUBCHANNEL_TILES; tile++) {
            const wr_sample *first = slots[i].at[0][tile];
            const wr_sample *last = slots[i].at[LAST_SYMBOL][tile];
            across_tones += wr_multiply(first[LAST_TONE], conjf(first[0])) +
                            wr_multiply(last[LAST_TONE], conjf(last[0]));
            across_symbols += wr_multiply(last[0], conjf(first[0])) +
                              wr_multiply(last[LAST_TONE], conjf(first[LAST_TONE]));
        }
    }
    const double turns_per_tone = cargf(across_tones) / (2 * M_PI * LAST_TONE);
    const double turns_per_symbol = cargf(across_symbols) / (2 * M_PI * LAST_SYMBOL);
    phase_correction correction;
    for (uint32_t t = 0; t < WR_UPLINK_SLOT_SYMBOLS; t++) {
        for (uint32_t k = 0; k < WR_TILE_TONES; k++) {
            correction.at[t][k] = wr_phasor(-turns_per_symbol * t - turns_per_tone * k);
        }
    }
    return correction;
}

static void equalise(wr_slot_tones *tones, const wr_uplink_slot *slot,
                     const phase_correction *correction, wr_soft_point points[WR_SLOT_POINTS])
{
    wr_sample channel[WR_SUBCHANNEL_TILES] = {0};
    for (uint32_t t = 0; t < WR_UPLINK_SLOT_SYMBOLS; t++) {
        for (uint32_t tile = 0; tile < WR_SUBCHANNEL_TILES; tile++) {
            for (uint32_t k = 0; k < WR_TILE_TONES; k++) {
                tones->at[t][tile][k] = wr_multiply(tones->at[t][tile][k], correction->at[t][k]);
                channel[tile] += wr_is_tile_pilot(t, k) ? tones->at[t][tile][k] * 0.25F : 0;
            }
        }
    }
    uint32_t point = wr_first_point(slot);
    for (uint32_t t = 0; t < WR_UPLINK_SLOT_SYMBOLS; t++) {
        for (uint32_t tile = 0; tile < WR_SUBCHANNEL_TILES; tile++) {
            for (uint32_t k = 0; k < WR_TILE_TONES; k++) {
                if (!wr_is_tile_pilot(t, k)) {
                    points[point++ % WR_SLOT_POINTS] =
                        wr_soft_point_of(tones->at[t][tile][k], channel[tile]);
                }
            }
        }
    }
}

size_t wr_uplink_demodulator_read(wr_uplink_demodulator *demodulator, const wr_uplink_burst *burst,
                                  uint8_t *bytes)
{
    if (!wr_uplink_burst_fits(burst, &demodulator->zone)) {
        return 0;
    }
    const wr_uplink_slot *slots = demodulator->zone.slots + burst->first_slot;
    for (uint32_t i = 0; i < burst->slots; i++) {
        extract_slot(demodulator, &slots[i], &demodulator->tones[i]);
    }
    const phase_correction correction = estimate_phase_correction(demodulator->tones, burst->slots);
    for (size_t i = 0; i < burst->slots; i++) {
        equalise(&demodulator->tones[i], &slots[i], &correction,
                 demodulator->points + i * WR_SLOT_POINTS);
    }
    wr_decode_burst(&demodulator->coder, burst->format, burst->slots, demodulator->points, bytes);
    return wr_burst_bytes(burst->format, burst->slots);
}
