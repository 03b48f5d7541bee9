/* The data randomiser, whose PRBS is 1 + x^14 + x^15. */
#include "phy/coding/randomiser.h"

#include "phy/ofdm/prbs.h"

void wr_randomiser_init(wr_randomiser *randomiser)
{
    const wr_prbs prbs = {.stages = 15, .polynomial = 0xC001, .seed = 0x5476};
    wr_prbs_generate(prbs, 8, randomiser->sequence, WR_MAX_BLOCK_BYTES);
}

void wr_randomise(const wr_randomiser *randomiser, uint8_t *block, uint32_t count)
{
    for (uint32_t i = 0; i < count; i++) {
        block[i] ^= randomiser->sequence[i];
    }
}
