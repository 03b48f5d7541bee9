/* Gray mapping of bits to QPSK and 16-QAM points (IEEE 802.16e, 8.4.9), and soft demapping of
 * received points to log-likelihood ratios (LLRs). */
#ifndef WR_PHY_CODING_MAPPING_H
#define WR_PHY_CODING_MAPPING_H

#include "phy/coding/format.h"
#include "phy/ofdm/complex_math.h"

/* A point y that came through a channel h, at any scale. */
typedef struct {
    wr_sample matched; /* conj(h) y */
    float gain;        /* |h|^2 */
} wr_soft_point;

static inline wr_soft_point wr_soft_point_of(wr_sample point, wr_sample channel)
{
    return (wr_soft_point){wr_multiply(point, conjf(channel)), wr_power(channel)};
}

enum { WR_MAX_POINT_BITS = 4 };

/* Points are in the order of the standard's labels, whose first bit is the highest. On each axis of
 * 16-QAM, one bit is the sign and the next picks the outer level. A slope is the rise of a bit's
 * LLR along its axis. */
typedef struct {
    wr_sample qpsk[4];
    float qpsk_slope;
    wr_sample qam16[16];
    float sign_slope;
    float level_slope;
    float level_boundary;
} wr_mapper;

void wr_mapper_init(wr_mapper *mapper);

/* Writes WR_SLOT_POINTS points of mean power 1. Bit i of the slot is `bits[order[i]]`. */
void wr_map_slot(const wr_mapper *mapper, wr_burst_profile profile, const uint8_t *bits,
                 const uint16_t *order, wr_sample *points);

/* Adds the LLR of each bit of a slot to `llrs`, so that repetitions combine. An LLR is positive for
 * a 0, and lacks a factor that is common to all. */
void wr_demap_slot(const wr_mapper *mapper, wr_burst_profile profile, const wr_soft_point *points,
                   float *restrict llrs);

#endif
