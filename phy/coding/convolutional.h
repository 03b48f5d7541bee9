/* The tail-biting convolutional code of rate 1/2 (IEEE 802.16e, 8.4.9.2.1). Its decoder is one of
 * the vector kernels. */
#ifndef WR_PHY_CODING_CONVOLUTIONAL_H
#define WR_PHY_CODING_CONVOLUTIONAL_H

#include <stddef.h>
#include <stdint.h>

enum {
    WR_CODE_MEMORY_BITS = 6,
    /* Bit d stands for the input d steps ago: 171 and 133 octal, reversed. */
    WR_CODE_X_DELAYS = 0x4F,
    WR_CODE_Y_DELAYS = 0x6D,
    WR_MAX_BLOCK_BYTES = 36,
    WR_MAX_MOTHER_BITS = 16 * WR_MAX_BLOCK_BYTES,
    /* The decoder never rescales its metrics, so a block's soft bits add up to no more
     * than this. */
    WR_SOFT_BUDGET = 1 << 20,
};

/* Writes X and then Y for each input bit, one bit to a byte. */
void wr_convolve(const uint8_t *bytes, uint32_t count, uint8_t *bits);

#endif
