#include "phy/codes.h"

#include <complex.h>
#include <liquid/liquid.h>

enum {
    STAGES = 15,
    POLYNOMIAL = 0x8093, /* 1 + x + x^4 + x^7 + x^15 */
    PERM_BASE_BITS = 7,
    SEED_STAGES_8_TO_15 = 0x2B,
};

/* Bit 0 is stage 1, which holds the most significant bit of UL_PermBase. */
static uint32_t seed_of(uint32_t perm_base)
{
    uint32_t seed = SEED_STAGES_8_TO_15;
    for (uint32_t bit = 0; bit < PERM_BASE_BITS; bit++) {
        seed = (seed << 1) | ((perm_base >> bit) & 1);
    }
    return seed;
}

void wr_codebook_generate(wr_codebook *book, uint32_t perm_base)
{
    msequence sequence = msequence_create(STAGES, POLYNOMIAL, 1);
    msequence_set_state(sequence, seed_of(perm_base));
    for (uint32_t code = 0; code < WR_CODE_COUNT; code++) {
        for (uint32_t chip = 0; chip < WR_CODE_CHIPS; chip++) {
            book->chips[code][chip] = (uint8_t)msequence_advance(sequence);
        }
    }
    msequence_destroy(sequence);
}
