/* The inner loops of the ranging transmitter and detectors, as one table for each instruction
 * set; see util/simd.h. */
#ifndef WR_PHY_RANGING_KERNELS_KERNELS_H
#define WR_PHY_RANGING_KERNELS_KERNELS_H

#include <stddef.h>

#include "phy/ranging/kernels/scan.h"
#include "phy/ranging/kernels/tones.h"
#include "util/simd.h"

typedef struct {
    wr_sample sum;    /* of conj(a) b */
    wr_sample moment; /* the same, with each tone weighted by its frequency */
} wr_correlation;

typedef struct {
    /* The steering vector: `chips` after a delay. Frequencies are in turns per sample. */
    void (*steer)(wr_tones *out, const wr_real_tones *chips, const wr_real_tones *frequencies,
                  float delay_samples);
    wr_correlation (*correlate)(const wr_tones *a, const wr_tones *b,
                                const wr_real_tones *frequencies);
    void (*add_scaled)(wr_tones *sum, const wr_tones *term, wr_sample scale);
    void (*multiply)(wr_tones *product, const wr_tones *factor);
    float (*energy)(const wr_tones *tones);

    wr_scan_kernel *scan_block;

    void (*scale_samples)(wr_sample *restrict out, const wr_sample *restrict in, wr_sample scale,
                          size_t count);
    void (*add_products)(wr_sample *restrict sums, const wr_sample *a, const wr_sample *b,
                         size_t count);
} wr_ranging_kernels;

extern const wr_ranging_kernels WR_RANGING_KERNELS_PORTABLE;
extern const wr_ranging_kernels WR_RANGING_KERNELS_AVX2;

static inline const wr_ranging_kernels *wr_ranging_kernels_for(wr_simd simd)
{
    return WR_SIMD_SELECT(simd, &WR_RANGING_KERNELS_PORTABLE, &WR_RANGING_KERNELS_AVX2);
}

#endif
