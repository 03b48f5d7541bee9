/* Builds the tables of the matched filter bank from the codebook and the tile permutation. */
#include "phy/ranging/detector/basis.h"

void wr_code_basis_init(wr_code_basis *basis, uint32_t perm_base)
{
    wr_codebook_generate(&basis->book, perm_base);
    for (uint32_t code = 0; code < WR_CODE_COUNT; code++) {
        const uint8_t *chips = basis->book.chips[code];
        for (uint32_t tile = 0; tile < WR_RANGING_TILES; tile++, chips += WR_TILE_TONES) {
            const int pattern = chips[0] | chips[1] << 1 | chips[2] << 2 | chips[3] << 3;
            const size_t entry = tile % WR_SCAN_HALF_TILES * WR_TILE_PATTERNS + (uint32_t)pattern;
            basis->scan_codes[code].offsets[tile] = (uint16_t)(entry * sizeof(wr_scan_sum));
        }
    }
}

static void centre_frequencies(wr_channel_basis *basis)
{
    double mean = 0;
    for (uint32_t i = 0; i < WR_CODE_CHIPS; i++) {
        mean += (double)basis->tones[i] / WR_CODE_CHIPS;
    }
    basis->frequency_variance = 0;
    for (uint32_t i = 0; i < WR_CODE_CHIPS; i++) {
        const float frequency = (float)((basis->tones[i] - mean) / WR_FFT_POINTS);
        basis->frequencies.at[i] = frequency;
        basis->frequency_variance += frequency * frequency / WR_CODE_CHIPS;
    }
}

static void undo_delay(wr_tones *out, const wr_channel_basis *basis,
                       const wr_ranging_kernels *kernels, float delay_samples)
{
    wr_real_tones ones;
    wr_modulate_chips(&ones, (const uint8_t[WR_CODE_CHIPS]){0});
    kernels->steer(out, &ones, &basis->frequencies, -delay_samples);
}

static void set_word(wr_scan_words *words, uint32_t delay, float value)
{
    words->parity[delay % 2][delay / 2] = (uint16_t)lrintf(value * WR_SCAN_ONE);
}

void wr_channel_basis_init(wr_channel_basis *basis, const wr_ranging_kernels *kernels,
                           uint32_t perm_base, uint32_t channel)
{
    wr_ranging_channel_tones(perm_base, channel, basis->tones);
    centre_frequencies(basis);
    undo_delay(&basis->first_block, basis, kernels, WR_FIRST_DELAY_SAMPLES);
    undo_delay(&basis->next_block, basis, kernels, WR_SCAN_BLOCK_SAMPLES);
    for (uint32_t delay = 0; delay < WR_SCAN_DELAYS; delay++) {
        wr_tones phasors;
        undo_delay(&phasors, basis, kernels, (float)delay * WR_SCAN_STEP_SAMPLES);
        for (uint32_t i = 0; i < WR_CODE_CHIPS; i++) {
            set_word(&basis->twiddles.tones[i].re, delay, phasors.re.at[i]);
            set_word(&basis->twiddles.tones[i].im, delay, phasors.im.at[i]);
        }
    }
}
