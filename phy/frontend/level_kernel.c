/* Debian builds liquid-dsp's vector operations without vector instructions. */
#include "phy/frontend/level_kernel.h"

#include <math.h>
#include <stdint.h>
#include <string.h>

#include "util/simd.h"

typedef uint64_t sample_bits WR_VECTOR;

enum { VECTOR_SAMPLES = WR_LANES / 2, SUMS = 4, STEP = SUMS * VECTOR_SAMPLES };

static inline wr_f32x8 load(const wr_sample *samples)
{
    return *(const wr_unaligned_f32x8 *)samples;
}

static void scale(wr_sample *samples, size_t count, float gain)
{
    size_t i = 0;
    for (; i + VECTOR_SAMPLES <= count; i += VECTOR_SAMPLES) {
        *(wr_unaligned_f32x8 *)(samples + i) = load(samples + i) * gain;
    }
    for (; i < count; i++) {
        samples[i] *= gain;
    }
}

static void add_scaled(wr_sample *sum, const wr_sample *samples, size_t count, float gain)
{
    size_t i = 0;
    for (; i + VECTOR_SAMPLES <= count; i += VECTOR_SAMPLES) {
        *(wr_unaligned_f32x8 *)(sum + i) = load(sum + i) + load(samples + i) * gain;
    }
    for (; i < count; i++) {
        sum[i] += samples[i] * gain;
    }
}

/* Floats hold the sums of short runs only, so rounding does not build up. */
static double energy(const wr_sample *samples, size_t count)
{
    enum { RUN_STEPS = 64 };
    double total = 0;
    size_t i = 0;
    while (i + STEP <= count) {
        wr_f32x8 sums[SUMS] = {0};
        for (int step = 0; step < RUN_STEPS && i + STEP <= count; step++, i += STEP) {
#pragma GCC unroll 4
            for (size_t k = 0; k < SUMS; k++) {
                const wr_f32x8 parts = load(samples + i + k * VECTOR_SAMPLES);
                sums[k] += parts * parts;
            }
        }
        const wr_f32x8 sum = (sums[0] + sums[1]) + (sums[2] + sums[3]);
        for (int lane = 0; lane < WR_LANES; lane++) {
            total += sum[lane];
        }
    }
    for (; i < count; i++) {
        total += crealf(samples[i]) * crealf(samples[i]) + cimagf(samples[i]) * cimagf(samples[i]);
    }
    return total;
}

/* Magnitudes are ordered as their bits are, so an addition can carry the answer into the sign bit.
 * A comparison of vectors would be done a lane at a time in the portable build. */
static size_t count_beyond(const wr_sample *samples, size_t count, float limit)
{
    const uint64_t both_parts = 0x100000001;
    const uint32_t sign = 0x80000000;
    const uint32_t first_nan = 0x7f800001;
    uint32_t limit_bits;
    memcpy(&limit_bits, &limit, sizeof limit_bits);
    sample_bits counts = {0};
    size_t i = 0;
    for (; i + VECTOR_SAMPLES <= count; i += VECTOR_SAMPLES) {
        const sample_bits sizes = (sample_bits)load(samples + i) & ((sign - 1) * both_parts);
        const sample_bits beyond =
            (sizes + (sign - limit_bits) * both_parts) & ~(sizes + (sign - first_nan) * both_parts);
        counts += (beyond | beyond << 32) >> 63;
    }
    size_t total = (size_t)(counts[0] + counts[1] + counts[2] + counts[3]);
    for (; i < count; i++) {
        total += fabsf(crealf(samples[i])) >= limit || fabsf(cimagf(samples[i])) >= limit;
    }
    return total;
}

const wr_level_kernels WR_SIMD_NAME(wr_level_portable, wr_level_avx2) = {scale, add_scaled, energy,
                                                                         count_beyond};
