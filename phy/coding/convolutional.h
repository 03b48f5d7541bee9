/* The encoder of the tail-biting convolutional code, of rate 1/2 and constraint length 7 (IEEE
 * 802.16e, 8.4.9.2.1). interleaver.h punctures this mother code, and viterbi.h decodes it. */
#ifndef WR_PHY_CODING_CONVOLUTIONAL_H
#define WR_PHY_CODING_CONVOLUTIONAL_H

#include "phy/coding/format.h"

enum {
    WR_CC_MEMORY_BITS = 6,
    /* Bit d stands for the input d steps ago: 171 and 133 octal, reversed. */
    WR_CC_X_TAPS = 0x4F,
    WR_CC_Y_TAPS = 0x6D,
    WR_MAX_MOTHER_BITS = 16 * WR_MAX_BLOCK_BYTES,
};

/* Writes X and then Y for each input bit, one bit to a byte. */
void wr_convolutional_encode(const uint8_t *bytes, uint32_t count, uint8_t *bits);

#endif
