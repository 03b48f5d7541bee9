/* OFDM modulation and demodulation with a cyclic prefix, and the PRBS of subcarrier
 * randomisation (IEEE 802.16e, 8.4.9.4.1). */
#include "phy/ofdm/symbol.h"

#include <string.h>

#include "phy/ofdm/prbs.h"

static void swap_halves(wr_sample *restrict out, const wr_sample *restrict in)
{
    for (uint32_t i = 0; i < WR_DC_SUBCARRIER; i++) {
        out[i] = WR_FFT_UNITARY_GAIN * in[WR_DC_SUBCARRIER + i];
        out[WR_DC_SUBCARRIER + i] = WR_FFT_UNITARY_GAIN * in[i];
    }
}

void wr_symbol_synthesise(wr_fft *inverse, const wr_spectrum *spectrum, wr_sample *samples)
{
    wr_sample *body = samples + WR_PREFIX_SAMPLES;
    swap_halves(body, spectrum->at);
    memcpy(body, wr_fft_execute(inverse, body), sizeof spectrum->at);
    memcpy(samples, samples + WR_FFT_POINTS, WR_PREFIX_SAMPLES * sizeof *samples);
}

void wr_symbol_analyse(wr_fft *forward, const wr_sample *window, wr_spectrum *spectrum)
{
    swap_halves(spectrum->at, wr_fft_execute(forward, window));
}

/* The sequence of x^11 + x^9 + 1 starts with its seed, lowest bit first. */
static void generate(wr_scrambler *scrambler, uint32_t id_cell, uint32_t middle, uint32_t lowest)
{
    enum { STAGES = 11 };
    const uint32_t seed = id_cell << 6 | middle << 4 | lowest;
    wr_prbs prbs = {.stages = STAGES, .polynomial = 0xA01};
    uint8_t bits[WR_SCRAMBLER_PERIOD];
    for (uint32_t i = 0; i < STAGES; i++) {
        bits[i] = seed >> i & 1;
        prbs.seed = prbs.seed << 1 | bits[i];
    }
    wr_prbs_generate(prbs, 1, bits + STAGES, WR_SCRAMBLER_PERIOD - STAGES);
    for (uint32_t i = 0; i < WR_SCRAMBLER_PERIOD; i++) {
        scrambler->signs[i] = (int8_t)(1 - 2 * bits[i]);
    }
}

void wr_scrambler_for_downlink(wr_scrambler *scrambler, uint32_t id_cell, uint32_t segment)
{
    generate(scrambler, id_cell, segment + 1, 0xF);
}

void wr_scrambler_for_uplink(wr_scrambler *scrambler, uint32_t id_cell, int64_t frame)
{
    generate(scrambler, id_cell, 3, (uint32_t)frame & 0xF);
}
