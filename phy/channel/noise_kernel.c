/* Complex white Gaussian noise by the Box-Muller transform, eight samples at a time. */
#include "phy/channel/noise_kernel.h"

#include <string.h>

#include "phy/ofdm/vector_math.h"
#include "util/rng.h"

typedef int32_t i32x8 WR_VECTOR;

/* -ln(x) for x in (0, 1], to within 2e-6: the exponent, and an atanh series for the mantissa. */
static inline wr_f32x8 minus_log(wr_f32x8 x)
{
    enum { MANTISSA_BITS = 23, BITS_OF_SQRT_HALF = 0x3F3504F3 };
    const i32x8 exponent = ((i32x8)x - BITS_OF_SQRT_HALF) >> MANTISSA_BITS;
    const wr_f32x8 mantissa = (wr_f32x8)((i32x8)x - exponent * (1 << MANTISSA_BITS));
    const wr_f32x8 s = (1 - mantissa) / (1 + mantissa);
    const wr_f32x8 series = s * (2 + s * s * (2.0F / 3 + s * s * (2.0F / 5)));
    return series - __builtin_convertvector(exponent, wr_f32x8) * (float)M_LN2;
}

/* Box and Muller's method on 64 random bits a sample. All the values that come out are
 * independent, so it does not matter which become real parts and which imaginary. */
static inline void draw_noise(wr_sample *samples, const uint32_t *bits, float rms)
{
    i32x8 radius_bits;
    i32x8 angle_bits;
    memcpy(&radius_bits, bits, sizeof radius_bits);
    memcpy(&angle_bits, bits + WR_LANES, sizeof angle_bits);
    const i32x8 positive = (radius_bits & INT32_MAX) | 1;
    wr_f32x8 radius = minus_log(__builtin_convertvector(positive, wr_f32x8) * 0x1p-31F);
    for (uint32_t lane = 0; lane < WR_LANES; lane++) {
        radius[lane] = sqrtf(radius[lane]);
    }
    const wr_c32x8 direction = wr_phasors(__builtin_convertvector(angle_bits, wr_f32x8) * 0x1p-32F);
    const wr_f32x8 first = rms * radius * direction.re;
    const wr_f32x8 second = rms * radius * direction.im;
    memcpy(samples, &first, sizeof first);
    memcpy(samples + WR_LANES / 2, &second, sizeof second);
}

void WR_SIMD_NAME(wr_noise_add_portable, wr_noise_add_avx2)(wr_sample *samples, size_t count,
                                                            float rms, wr_rng *stream)
{
    enum { BATCH = 16 * WR_LANES };
    for (size_t done = 0; done < count; done += BATCH) {
        union {
            uint64_t draws[BATCH];
            uint32_t words[2 * BATCH];
        } bits;
        wr_rng local = *stream;
        for (size_t i = 0; i < BATCH; i++) {
            bits.draws[i] = wr_rng_bits(&local);
        }
        *stream = local;

        wr_sample batch[BATCH];
        for (size_t i = 0; i < BATCH; i += WR_LANES) {
            draw_noise(batch + i, bits.words + 2 * i, rms);
        }
        const size_t wanted = count - done < BATCH ? count - done : BATCH;
        for (size_t i = 0; i < wanted; i++) {
            samples[done + i] += batch[i];
        }
    }
}
