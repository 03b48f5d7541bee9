/* Compiled once for each instruction set; WR_KERNELS names the table that results. */
#include "phy/simd/kernels.h"

#include <string.h>

#include "phy/simd/scan_kernel.h"
#include "phy/simd/viterbi_kernel.h"
#include "util/rng.h"

typedef int32_t i32x8 WR_VECTOR;

typedef struct {
    wr_f32x8 re;
    wr_f32x8 im;
} c32x8;

static inline float sum_lanes(wr_f32x8 v)
{
    return ((v[0] + v[4]) + (v[2] + v[6])) + ((v[1] + v[5]) + (v[3] + v[7]));
}

/* exp(2 pi j turns) to within 1e-5: Taylor series of half the angle, which is then doubled. */
static inline c32x8 phasors(wr_f32x8 turns)
{
    const float rounder = 0x1.8p23F;
    const wr_f32x8 x = (turns - ((turns + rounder) - rounder)) * (float)M_PI;
    const wr_f32x8 q = x * x;
    const wr_f32x8 q2 = q * q;
    const wr_f32x8 sine =
        x * ((1 - q * (1.0F / 6)) + q2 * ((1.0F / 120 - q * (1.0F / 5040)) + q2 * (1.0F / 362880)));
    const wr_f32x8 cosine = (1 - q * 0.5F) + q2 * ((1.0F / 24 - q * (1.0F / 720)) +
                                                   q2 * (1.0F / 40320 - q * (1.0F / 3628800)));
    return (c32x8){cosine * cosine - sine * sine, 2 * sine * cosine};
}

static void steer(wr_tones *out, const wr_real_tones *chips, const wr_real_tones *frequencies,
                  float delay_samples)
{
    for (uint32_t i = 0; i < WR_TONE_VECTORS; i++) {
        const c32x8 rotation = phasors(frequencies->vectors[i] * -delay_samples);
        out->re.vectors[i] = rotation.re * chips->vectors[i];
        out->im.vectors[i] = rotation.im * chips->vectors[i];
    }
}

static wr_correlation correlate(const wr_tones *a, const wr_tones *b,
                                const wr_real_tones *frequencies)
{
    c32x8 sum = {{0}, {0}};
    c32x8 moment = sum;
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
        const c32x8 value = {term->re.vectors[i], term->im.vectors[i]};
        sum->re.vectors[i] += value.re * crealf(scale) - value.im * cimagf(scale);
        sum->im.vectors[i] += value.re * cimagf(scale) + value.im * crealf(scale);
    }
}

static void multiply(wr_tones *product, const wr_tones *factor)
{
    for (uint32_t i = 0; i < WR_TONE_VECTORS; i++) {
        const c32x8 value = {product->re.vectors[i], product->im.vectors[i]};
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
        const c32x8 value = {tones->re.vectors[i], tones->im.vectors[i]};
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
    const c32x8 direction = phasors(__builtin_convertvector(angle_bits, wr_f32x8) * 0x1p-32F);
    const wr_f32x8 first = rms * radius * direction.re;
    const wr_f32x8 second = rms * radius * direction.im;
    memcpy(samples, &first, sizeof first);
    memcpy(samples + WR_LANES / 2, &second, sizeof second);
}

static void add_noise(wr_sample *samples, size_t count, float rms, wr_rng *stream)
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

const wr_kernels WR_KERNELS = {
    .steer = steer,
    .correlate = correlate,
    .add_scaled = add_scaled,
    .multiply = multiply,
    .energy = energy,
    .scan_block = scan_block,
    .scale_samples = scale_samples,
    .add_products = add_products,
    .add_noise = add_noise,
    .viterbi = viterbi,
};
