/* Complex arithmetic on samples. */
#ifndef WR_PHY_OFDM_COMPLEX_MATH_H
#define WR_PHY_OFDM_COMPLEX_MATH_H

#include <math.h>

#include "phy/ofdm/sample.h"

/* A vector that every processor has. */
typedef float wr_two_samples __attribute__((vector_size(2 * sizeof(wr_sample))));

/* glibc defines CMPLXF for gcc only. */
static inline wr_sample wr_complex(float real, float imaginary)
{
    return __builtin_complex(real, imaginary);
}

/* Unlike the operator this has no branch for infinities, so loops over it vectorise. */
static inline wr_sample wr_multiply(wr_sample a, wr_sample b)
{
    return wr_complex(crealf(a) * crealf(b) - cimagf(a) * cimagf(b),
                      crealf(a) * cimagf(b) + cimagf(a) * crealf(b));
}

static inline float wr_power(wr_sample value)
{
    return crealf(value) * crealf(value) + cimagf(value) * cimagf(value);
}

/* exp(2 pi j turns), accurate however many whole turns there are. */
static inline wr_sample wr_phasor(double turns)
{
    const float radians = (float)(2 * M_PI * (turns - rint(turns)));
    return wr_complex(cosf(radians), sinf(radians));
}

#endif
