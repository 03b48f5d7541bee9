/* One OFDMA symbol, between its subcarriers and its samples. */
#ifndef WR_PHY_OFDM_SYMBOL_H
#define WR_PHY_OFDM_SYMBOL_H

#include "phy/ofdm/fft.h"

enum {
    WR_DC_SUBCARRIER = WR_FFT_POINTS / 2,
    /* PUSC uses the same subcarriers in both directions. */
    WR_LEFT_GUARD = 92,
    WR_USED_SUBCARRIERS = 841, /* with DC */
    WR_SCRAMBLER_PERIOD = 2047,
};

/* From the lowest frequency up, as the standard counts subcarriers. */
typedef struct {
    wr_sample at[WR_FFT_POINTS];
} wr_spectrum;

/* Writes WR_SYMBOL_SAMPLES samples, the cyclic prefix first. Both transforms are unitary. */
void wr_symbol_synthesise(wr_fft *inverse, const wr_spectrum *spectrum, wr_sample *samples);

/* Reads WR_FFT_POINTS samples. */
void wr_symbol_analyse(wr_fft *forward, const wr_sample *window, wr_spectrum *spectrum);

/* The signs that randomise data and pilots (IEEE 802.16e, 8.4.9.4.1). */
typedef struct {
    int8_t signs[WR_SCRAMBLER_PERIOD];
} wr_scrambler;

void wr_scrambler_for_downlink(wr_scrambler *scrambler, uint32_t id_cell, uint32_t segment);
void wr_scrambler_for_uplink(wr_scrambler *scrambler, uint32_t id_cell, int64_t frame);

/* The signs of a zone's symbol, by subcarrier from the left guard. */
static inline const int8_t *wr_scrambler_signs(const wr_scrambler *scrambler, uint32_t symbol)
{
    return scrambler->signs + symbol % 32;
}

#endif
