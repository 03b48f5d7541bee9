/* The inner loops of the PHY. One source is compiled once for any processor and once for AVX2.
 * Both do the same operations in the same order, so their results are equal to the last bit. */
#ifndef WR_PHY_SIMD_KERNELS_H
#define WR_PHY_SIMD_KERNELS_H

#include <stddef.h>

#include "phy/simd/scan.h"
#include "phy/simd/simd.h"
#include "phy/simd/tones.h"
#include "wirange/rng.h"

typedef struct {
    wr_sample sum;    /* of conj(a) b */
    wr_sample moment; /* the same, with each tone weighted by its frequency */
} wr_correlation;

typedef struct {
    /* What is received of `chips` after a delay; frequencies are in turns per sample. */
    void (*steer)(wr_tones *out, const wr_real_tones *chips, const wr_real_tones *frequencies,
                  float delay_samples);
    wr_correlation (*correlate)(const wr_tones *a, const wr_tones *b,
                                const wr_real_tones *frequencies);
    void (*add_scaled)(wr_tones *sum, const wr_tones *term, wr_sample scale);
    void (*multiply)(wr_tones *product, const wr_tones *factor);
    float (*energy)(const wr_tones *tones);

    /* Correlates `tones` with each target at one block of delays; returns the number of hits. */
    uint32_t (*scan_block)(wr_scan_scratch *scratch, const wr_scan_twiddles *twiddles,
                           const wr_tones *tones, const wr_scan_target *targets, uint32_t count);

    void (*scale_samples)(wr_sample *restrict out, const wr_sample *restrict in, wr_sample scale,
                          size_t count);
    void (*add_products)(wr_sample *restrict sums, const wr_sample *a, const wr_sample *b,
                         size_t count);
    void (*add_noise)(wr_sample *samples, size_t count, float rms, wr_rng *stream);

    /* Decodes what wr_convolve() made of `count` bytes. A soft bit is positive for a 0. */
    void (*viterbi)(const int32_t *soft, uint32_t count, uint8_t *bytes);
} wr_kernels;

extern const wr_kernels WR_KERNELS_PORTABLE;
extern const wr_kernels WR_KERNELS_AVX2;

static inline const wr_kernels *wr_kernels_for(wr_simd simd)
{
#ifdef __x86_64__
    if (simd == WR_SIMD_BEST && __builtin_cpu_supports("avx2")) {
        return &WR_KERNELS_AVX2;
    }
#endif
    (void)simd;
    return &WR_KERNELS_PORTABLE;
}

#endif
