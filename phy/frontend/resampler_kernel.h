/* The two builds of the resampler's filter; see util/simd.h. Use it through resampler.h. */
#ifndef WR_PHY_FRONTEND_RESAMPLER_KERNEL_H
#define WR_PHY_FRONTEND_RESAMPLER_KERNEL_H

#include <stddef.h>
#include <stdint.h>

#include "phy/ofdm/sample.h"
#include "util/simd.h"

enum { WR_TAPS_PER_VECTOR = WR_LANES / 2 };

/* Times are in inputs, as fixed-point numbers. They keep nearly a double's precision, and reach
 * 8191 inputs either way. */
enum { WR_TIME_FRACTION_BITS = 50 };

typedef struct {
    /* For each phase, `vectors` of them: the oldest input's tap first, and each tap twice, for I
     * and for Q. */
    wr_f32x8 *taps;
    uint32_t vectors;
    uint32_t phases;
    uint64_t step; /* the time from one output to the next */
} wr_polyphase;

/* The whole part of an output's time says where in `inputs` its window starts, and the fraction
 * gives its phase. `time` is that of the first. */
typedef void wr_polyphase_kernel(const wr_polyphase *filter, const wr_sample *inputs, uint64_t time,
                                 size_t count, wr_sample *outputs);

wr_polyphase_kernel wr_polyphase_portable;
wr_polyphase_kernel wr_polyphase_avx2;

#endif
