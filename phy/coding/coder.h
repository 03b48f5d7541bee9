/* A burst's bytes to constellation points and back (IEEE 802.16e, 8.4.9): FEC blocks, randomiser,
 * convolutional code, puncturing, interleaver, repetition and mapping. */
#ifndef WR_PHY_CODING_CODER_H
#define WR_PHY_CODING_CODER_H

#include "phy/coding/convolutional.h"
#include "phy/coding/format.h"
#include "phy/simd/kernels.h"

enum { WR_MAX_BLOCK_SLOTS = 6 };

/* A point y that came through a channel h, at any scale. */
typedef struct {
    wr_sample matched; /* conj(h) y */
    float gain;        /* |h|^2 */
} wr_soft_point;

static inline wr_soft_point wr_soft_point_of(wr_sample point, wr_sample channel)
{
    return (wr_soft_point){wr_multiply(point, conjf(channel)), wr_power(channel)};
}

typedef struct {
    const wr_kernels *kernels;
    uint8_t randomiser[WR_MAX_BLOCK_BYTES];
    /* Puncturing and interleaving in one: for each bit sent, its place in the rate 1/2 code. */
    uint16_t sources[WR_PROFILE_COUNT][WR_MAX_BLOCK_SLOTS][WR_MAX_MOTHER_BITS];
} wr_coder;

void wr_coder_init(wr_coder *coder, wr_simd simd);

/* The slots of FEC block `index` in a burst of `slots`, not counting repeats; 0 past the last. */
uint32_t wr_block_slots(wr_burst_profile profile, uint32_t slots, uint32_t index);

/* Pads the bytes with 0xFF, and writes WR_SLOT_POINTS points of mean power 1 for each slot. */
void wr_encode_burst(const wr_coder *coder, wr_burst_format format, uint32_t slots,
                     const uint8_t *bytes, size_t count, wr_sample *points);

/* Writes wr_burst_bytes() bytes, whatever the points are: only a checksum can tell good ones. */
void wr_decode_burst(const wr_coder *coder, wr_burst_format format, uint32_t slots,
                     const wr_soft_point *points, uint8_t *bytes);

#endif
