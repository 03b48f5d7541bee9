/* The matched filter bank over codes and delays, in 8-bit fixed point; scan.h explains it. */
#include "phy/ranging/kernels/scan.h"

typedef int16_t i16x16 WR_VECTOR;
typedef uint64_t u64x4 WR_VECTOR;

/* gcc keeps a running sum in memory when it is wider than the processor's registers. */
#ifdef __AVX2__
typedef uint8_t native_bytes __attribute__((vector_size(32), may_alias));
#else
typedef uint8_t native_bytes __attribute__((vector_size(16), may_alias));
#endif
enum { NATIVE_PARTS = sizeof(wr_scan_sum) / sizeof(native_bytes) };

typedef struct {
    uint16_t re[WR_CODE_CHIPS];
    uint16_t im[WR_CODE_CHIPS];
} fixed_tones;

typedef struct {
    wr_u16x16 re[2];
    wr_u16x16 im[2];
} rotated_tone;

static inline void quantise(uint16_t *restrict out, const wr_real_tones *restrict in)
{
    /* The offset, which wraps away, makes truncation round to nearest for either sign. */
    const float offset = 0x1p16F + 0.5F;
    for (uint32_t i = 0; i < WR_CODE_CHIPS; i++) {
        out[i] = (uint16_t)(int32_t)(in->at[i] * WR_SCAN_ONE + offset);
    }
}

static inline rotated_tone rotate(const wr_scan_twiddles *twiddles, const fixed_tones *tones,
                                  uint32_t tone)
{
    const uint16_t re = tones->re[tone];
    const uint16_t im = tones->im[tone];
    const wr_u16x16 *cosine = twiddles->tones[tone].re.parity;
    const wr_u16x16 *sine = twiddles->tones[tone].im.parity;
    return (rotated_tone){
        {cosine[0] * re - sine[0] * im, cosine[1] * re - sine[1] * im},
        {cosine[0] * im + sine[0] * re, cosine[1] * im + sine[1] * re},
    };
}

/* Rounds away the fractional byte, and interleaves even and odd delays. */
static inline wr_u8x32 to_bytes(wr_u16x16 even, wr_u16x16 odd)
{
    return (wr_u8x32)(((even + 0x80) >> 8) | ((odd + 0x80) & 0xFF00));
}

/* The sums of two neighbouring tones under their four sign patterns. */
static inline void tabulate_pair(wr_scan_sum sums[4], const wr_scan_twiddles *twiddles,
                                 const fixed_tones *tones, uint32_t first)
{
    const rotated_tone a = rotate(twiddles, tones, first);
    const rotated_tone b = rotate(twiddles, tones, first + 1);
    sums[0].re = to_bytes(a.re[0] + b.re[0], a.re[1] + b.re[1]);
    sums[0].im = to_bytes(a.im[0] + b.im[0], a.im[1] + b.im[1]);
    sums[2].re = to_bytes(a.re[0] - b.re[0], a.re[1] - b.re[1]);
    sums[2].im = to_bytes(a.im[0] - b.im[0], a.im[1] - b.im[1]);
    sums[1] = (wr_scan_sum){-sums[2].re, -sums[2].im};
    sums[3] = (wr_scan_sum){-sums[0].re, -sums[0].im};
}

static void tabulate_half(wr_scan_scratch *scratch, const wr_scan_twiddles *twiddles,
                          const fixed_tones *tones, uint32_t first_tone)
{
    for (uint32_t tile = 0; tile < WR_SCAN_HALF_TILES; tile++) {
        wr_scan_sum low[4];
        wr_scan_sum high[4];
        tabulate_pair(low, twiddles, tones, first_tone + tile * WR_TILE_TONES);
        tabulate_pair(high, twiddles, tones, first_tone + tile * WR_TILE_TONES + 2);
#pragma GCC unroll 16
        for (uint32_t pattern = 0; pattern < WR_TILE_PATTERNS; pattern++) {
            scratch->table[tile][pattern].re = low[pattern % 4].re + high[pattern / 4].re;
            scratch->table[tile][pattern].im = low[pattern % 4].im + high[pattern / 4].im;
        }
    }
}

static inline void sum_half(wr_scan_sum *sum, const wr_scan_scratch *scratch,
                            const uint16_t *offsets)
{
    native_bytes parts[NATIVE_PARTS] = {0};
    const uint8_t *table = (const uint8_t *)scratch->table;
    /* Unrolled any further, gcc computes all the addresses first and runs out of registers. */
#pragma GCC unroll 6
    for (uint32_t tile = 0; tile < WR_SCAN_HALF_TILES; tile++) {
        const native_bytes *entry = (const native_bytes *)(table + offsets[tile]);
        for (uint32_t part = 0; part < NATIVE_PARTS; part++) {
            parts[part] += entry[part];
        }
    }
    for (uint32_t part = 0; part < NATIVE_PARTS; part++) {
        ((native_bytes *)sum)[part] = parts[part];
    }
}

/* The square of the mean of two signed bytes, at the even or the odd delays. */
static inline wr_u16x16 squared_mean(wr_u8x32 a, wr_u8x32 b, uint32_t parity)
{
    const uint32_t shift = parity == 0 ? 8 : 0;
    const i16x16 sum =
        ((i16x16)((wr_u16x16)a << shift) >> 8) + ((i16x16)((wr_u16x16)b << shift) >> 8);
    return ((wr_u16x16)sum * (wr_u16x16)sum) >> 2;
}

static inline bool any_above(wr_u16x16 even, wr_u16x16 odd, uint16_t threshold)
{
    const u64x4 signs = (u64x4)((threshold - even) | (threshold - odd));
    return ((signs[0] | signs[1] | signs[2] | signs[3]) & UINT64_C(0x8000800080008000)) != 0;
}

static inline void unpack_powers(wr_scan_hit *restrict hit, const wr_scan_words *restrict words)
{
    hit->powers[0] = hit->powers[WR_SCAN_DELAYS + 1] = 0;
    for (size_t lane = 0; lane < WR_SCAN_DELAYS / 2; lane++) {
        hit->powers[2 * lane + 1] = words->parity[0][lane];
        hit->powers[2 * lane + 2] = words->parity[1][lane];
    }
}

static inline uint32_t maxima_above(const uint16_t *powers, uint16_t threshold)
{
    uint32_t maxima = 0;
#pragma GCC unroll 1 /* so that it is vectorised instead */
    for (uint32_t delay = 0; delay < WR_SCAN_DELAYS; delay++) {
        const uint16_t *at = powers + delay + 1;
        maxima |= (uint32_t)((at[0] > threshold) & (at[0] > at[-1]) & (at[0] >= at[1])) << delay;
    }
    return maxima;
}

uint32_t WR_SIMD_NAME(wr_scan_block_portable,
                      wr_scan_block_avx2)(wr_scan_scratch *scratch,
                                          const wr_scan_twiddles *twiddles, const wr_tones *tones,
                                          const wr_scan_target *targets, uint32_t count)
{
    fixed_tones fixed;
    quantise(fixed.re, &tones->re);
    quantise(fixed.im, &tones->im);

    tabulate_half(scratch, twiddles, &fixed, 0);
    for (uint32_t i = 0; i < count; i++) {
        sum_half(&scratch->first_half[i], scratch, targets[i].code->offsets);
    }

    tabulate_half(scratch, twiddles, &fixed, WR_SCAN_HALF_TONES);
    uint32_t hits = 0;
    for (uint32_t i = 0; i < count; i++) {
        const wr_scan_sum *a = &scratch->first_half[i];
        wr_scan_sum b;
        sum_half(&b, scratch, targets[i].code->offsets + WR_SCAN_HALF_TILES);
        const wr_u16x16 even = squared_mean(a->re, b.re, 0) + squared_mean(a->im, b.im, 0);
        const wr_u16x16 odd = squared_mean(a->re, b.re, 1) + squared_mean(a->im, b.im, 1);
        scratch->powers[hits].parity[0] = even;
        scratch->powers[hits].parity[1] = odd;
        scratch->hits[hits].target = i;
        hits += any_above(even, odd, targets[i].threshold);
    }

    for (uint32_t i = 0; i < hits; i++) {
        unpack_powers(&scratch->hits[i], &scratch->powers[i]);
    }
    for (uint32_t i = 0; i < hits; i++) {
        wr_scan_hit *hit = &scratch->hits[i];
        hit->maxima = maxima_above(hit->powers, targets[hit->target].threshold);
    }
    return hits;
}
