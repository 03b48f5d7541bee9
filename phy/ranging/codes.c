/* The ranging code generator (IEEE 802.16e, 8.4.7.3): one PRBS, seeded by UL_PermBase and cut
 * into codes of 144 chips. */
#include "phy/ranging/codes.h"

#include "phy/ofdm/prbs.h"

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
    const wr_prbs prbs = {STAGES, POLYNOMIAL, seed_of(perm_base)};
    wr_prbs_generate(prbs, 1, (uint8_t *)book->chips, sizeof book->chips);
}
