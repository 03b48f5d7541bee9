/* Vector arithmetic on the tones of a ranging channel and on runs of samples. */
#include "phy/ranging/kernels/kernels.h"

#include "phy/ofdm/vector_math.h"

static inline float sum_lanes(wr_f32x8 v)
{
    return ((v[0] + v[4]) + (v[2] + v[6])) + ((v[1] + v[5]) + (v[3] + v[7]));
}

static void steer(wr_tones *out, const wr_real_tones *chips, const wr_real_tones *frequencies,
                  float delay_samples)
{
    for (uint32_t i = 0; i < WR_TONE_VECTORS; i++) {
        const wr_c32x8 rotation = wr_phasors(frequencies->vectors[i] * -delay_samples);
        out->re.vectors[i] = rotation.re * chips->vectors[i];
        out->im.vectors[i] = rotation.im * chips->vectors[i];
    }
}

static wr_correlation correlate(const wr_tones *a, const wr_tones *b,
                                const wr_real_tones *frequencies)
{
    wr_c32x8 sum = {{0}, {0}};
    wr_c32x8 moment = sum;
#pragma GCC unroll 18 /* keeps the sums in registers where these are narrower */
    for (uint32_t i = 0; i < WR_TONE_VECTORS; i++) {
        const wr_f32x8 re =
            a->re.vectors[i] * b->re.vectors[i] + a->im.vectors[i] * b->im.vectors[i];
        const wr_f32x8 im =
            a->re.vectors[i] * b->im.vectors[i] - a->im.vectors[i] * b->re.vectors[i];
        sum.re += re;
        sum.im += im;
        moment.re += re * frequencies->vectors[i];
        moment.im += im * frequencies->vectors[i];
    }
    return (wr_correlation){wr_complex(sum_lanes(sum.re), sum_lanes(sum.im)),
                            wr_complex(sum_lanes(moment.re), sum_lanes(moment.im))};
}

static void add_scaled(wr_tones *sum, const wr_tones *term, wr_sample scale)
{
    for (uint32_t i = 0; i < WR_TONE_VECTORS; i++) {
        const wr_c32x8 value = {term->re.vectors[i], term->im.vectors[i]};
        sum->re.vectors[i] += value.re * crealf(scale) - value.im * cimagf(scale);
        sum->im.vectors[i] += value.re * cimagf(scale) + value.im * crealf(scale);
    }
}

static void multiply(wr_tones *product, const wr_tones *factor)
{
    for (uint32_t i = 0; i < WR_TONE_VECTORS; i++) {
        const wr_c32x8 value = {product->re.vectors[i], product->im.vectors[i]};
        product->re.vectors[i] =
            value.re * factor->re.vectors[i] - value.im * factor->im.vectors[i];
        product->im.vectors[i] =
            value.re * factor->im.vectors[i] + value.im * factor->re.vectors[i];
    }
}

static float energy(const wr_tones *tones)
{
    wr_f32x8 sum = {0};
    for (uint32_t i = 0; i < WR_TONE_VECTORS; i++) {
        const wr_c32x8 value = {tones->re.vectors[i], tones->im.vectors[i]};
        sum += value.re * value.re + value.im * value.im;
    }
    return sum_lanes(sum);
}

static void scale_samples(wr_sample *restrict out, const wr_sample *restrict in, wr_sample scale,
                          size_t count)
{
    for (size_t i = 0; i < count; i++) {
        out[i] = wr_multiply(in[i], scale);
    }
}

static void add_products(wr_sample *restrict sums, const wr_sample *a, const wr_sample *b,
                         size_t count)
{
    for (size_t i = 0; i < count; i++) {
        sums[i] += wr_multiply(a[i], b[i]);
    }
}

const wr_ranging_kernels WR_SIMD_NAME(WR_RANGING_KERNELS_PORTABLE, WR_RANGING_KERNELS_AVX2) = {
    .steer = steer,
    .correlate = correlate,
    .add_scaled = add_scaled,
    .multiply = multiply,
    .energy = energy,
    .scan_block = WR_SIMD_NAME(wr_scan_block_portable, wr_scan_block_avx2),
    .scale_samples = scale_samples,
    .add_products = add_products,
};
