/* The soft-decision Viterbi decoder of the code in convolutional.h, built for each instruction
 * set; see util/simd.h. */
#ifndef WR_PHY_CODING_VITERBI_H
#define WR_PHY_CODING_VITERBI_H

#include <stdint.h>

#include "util/simd.h"

/* Path metrics are never renormalised, so the magnitudes of a block's LLRs may add up to no more
 * than this. */
enum { WR_VITERBI_MAX_LLR_SUM = 1 << 20 };

/* Decodes `count` bytes from the LLRs of their rate 1/2 code. An LLR is positive for a 0, and zero
 * for a punctured bit. */
typedef void wr_viterbi_decoder(const int32_t *llrs, uint32_t count, uint8_t *bytes);

wr_viterbi_decoder wr_viterbi_portable;
wr_viterbi_decoder wr_viterbi_avx2;

static inline wr_viterbi_decoder *wr_viterbi_for(wr_simd simd)
{
    return WR_SIMD_SELECT(simd, wr_viterbi_portable, wr_viterbi_avx2);
}

#endif
