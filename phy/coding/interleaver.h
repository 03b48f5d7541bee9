/* Puncturing and bit interleaving (IEEE 802.16e, 8.4.9), combined in one table for each size of
 * FEC block. The encoder gathers bits through a table, and the decoder scatters LLRs through it. */
#ifndef WR_PHY_CODING_INTERLEAVER_H
#define WR_PHY_CODING_INTERLEAVER_H

#include "phy/coding/convolutional.h"

typedef struct {
    uint16_t tables[WR_PROFILE_COUNT][WR_MAX_BLOCK_SLOTS][WR_MAX_MOTHER_BITS];
} wr_interleaver;

void wr_interleaver_init(wr_interleaver *interleaver);

/* For each bit that a block of `slots` sends, its index in the rate 1/2 mother code. */
static inline const uint16_t *wr_interleaver_table(const wr_interleaver *interleaver,
                                                   wr_burst_profile profile, uint32_t slots)
{
    return interleaver->tables[profile][slots - 1];
}

#endif
