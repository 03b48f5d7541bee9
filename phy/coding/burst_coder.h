/* Channel coding (IEEE 802.16e, 8.4.9): a burst's bytes to constellation points, and back.
 *
 *   encode: randomise, convolutional code, puncture and interleave, repeat, map
 *   decode: demap to LLRs, combine repetitions, deinterleave, Viterbi decode, derandomise */
#ifndef WR_PHY_CODING_BURST_CODER_H
#define WR_PHY_CODING_BURST_CODER_H

#include "phy/coding/interleaver.h"
#include "phy/coding/mapping.h"
#include "phy/coding/randomiser.h"
#include "phy/coding/viterbi.h"

typedef struct {
    wr_randomiser randomiser;
    wr_interleaver interleaver;
    wr_mapper mapper;
    wr_viterbi_decoder *viterbi;
} wr_burst_coder;

void wr_burst_coder_init(wr_burst_coder *coder, wr_simd simd);

/* The slots of FEC block `index` in a burst of `slots`, not counting repeats; 0 past the last. */
uint32_t wr_block_slots(wr_burst_profile profile, uint32_t slots, uint32_t index);

/* Pads the bytes with 0xFF, and writes WR_SLOT_POINTS points of mean power 1 for each slot. */
void wr_encode_burst(const wr_burst_coder *coder, wr_burst_format format, uint32_t slots,
                     const uint8_t *bytes, size_t count, wr_sample *points);

/* Writes wr_burst_bytes() bytes, whatever the points are: only a checksum can tell good ones. */
void wr_decode_burst(const wr_burst_coder *coder, wr_burst_format format, uint32_t slots,
                     const wr_soft_point *points, uint8_t *bytes);

#endif
