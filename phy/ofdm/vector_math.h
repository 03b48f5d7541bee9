/* Complex arithmetic on eight samples at a time, for the sources of SIMD kernels. */
#ifndef WR_PHY_OFDM_VECTOR_MATH_H
#define WR_PHY_OFDM_VECTOR_MATH_H

#include <math.h>

#include "util/simd.h"

typedef struct {
    wr_f32x8 re;
    wr_f32x8 im;
} wr_c32x8;

/* exp(2 pi j turns) to within 1e-5: Taylor series of half the angle, which is then doubled. */
static inline wr_c32x8 wr_phasors(wr_f32x8 turns)
{
    const float rounder = 0x1.8p23F;
    const wr_f32x8 x = (turns - ((turns + rounder) - rounder)) * (float)M_PI;
    const wr_f32x8 q = x * x;
    const wr_f32x8 q2 = q * q;
    const wr_f32x8 sine =
        x * ((1 - q * (1.0F / 6)) + q2 * ((1.0F / 120 - q * (1.0F / 5040)) + q2 * (1.0F / 362880)));
    const wr_f32x8 cosine = (1 - q * 0.5F) + q2 * ((1.0F / 24 - q * (1.0F / 720)) +
                                                   q2 * (1.0F / 40320 - q * (1.0F / 3628800)));
    return (wr_c32x8){cosine * cosine - sine * sine, 2 * sine * cosine};
}

#endif
