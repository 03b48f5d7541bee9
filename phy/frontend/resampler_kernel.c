/* A polyphase FIR filter. Several outputs are summed at once, since each sum waits for its own last
 * addition. */
#include "phy/frontend/resampler_kernel.h"

#include <string.h>

enum { GROUP = 4 };

/* As wide as the registers: a wider sum would be kept in memory. The lanes do the same either way.
 */
#ifdef WR_SIMD_BUILD_AVX2
enum { PARTS = 1 };
#else
enum { PARTS = 2 };
#endif
typedef float part
    __attribute__((vector_size(WR_VECTOR_BYTES / PARTS), aligned(sizeof(float)), may_alias));
typedef float two_samples __attribute__((vector_size(WR_VECTOR_BYTES / 2)));

static inline two_samples fold(const part sums[PARTS])
{
#ifdef WR_SIMD_BUILD_AVX2
    return __builtin_shufflevector(sums[0], sums[0], 0, 1, 2, 3) +
           __builtin_shufflevector(sums[0], sums[0], 4, 5, 6, 7);
#else
    return sums[0] + sums[1];
#endif
}

__attribute__((always_inline)) static inline void filter_group(const wr_polyphase *filter,
                                                               const wr_sample *inputs,
                                                               uint64_t time, uint64_t step,
                                                               wr_sample *outputs)
{
    const part *windows[GROUP];
    const part *taps[GROUP];
    part sums[GROUP][PARTS];
#pragma GCC unroll 4
    for (size_t k = 0; k < GROUP; k++, time += step) {
        const uint64_t fraction = time & ((UINT64_C(1) << WR_TIME_FRACTION_BITS) - 1);
        const uint64_t phase = fraction * filter->phases >> WR_TIME_FRACTION_BITS;
        windows[k] = (const part *)(inputs + (time >> WR_TIME_FRACTION_BITS));
        taps[k] = (const part *)(filter->taps + phase * filter->vectors);
#pragma GCC unroll 2
        for (size_t i = 0; i < PARTS; i++) {
            sums[k][i] = windows[k][i] * taps[k][i];
        }
    }
    for (size_t i = PARTS; i < (size_t)filter->vectors * PARTS; i += PARTS) {
#pragma GCC unroll 8
        for (size_t k = 0; k < (size_t)GROUP * PARTS; k++) {
            sums[k / PARTS][k % PARTS] +=
                windows[k / PARTS][i + k % PARTS] * taps[k / PARTS][i + k % PARTS];
        }
    }
#pragma GCC unroll 2
    for (size_t k = 0; k < GROUP; k += 2) {
        const two_samples a = fold(sums[k]);
        const two_samples b = fold(sums[k + 1]);
        const two_samples pair =
            __builtin_shufflevector(a, b, 0, 1, 4, 5) + __builtin_shufflevector(a, b, 2, 3, 6, 7);
        memcpy(outputs + k, &pair, sizeof pair);
    }
}

void WR_SIMD_NAME(wr_polyphase_portable, wr_polyphase_avx2)(const wr_polyphase *filter,
                                                            const wr_sample *inputs, uint64_t time,
                                                            size_t count, wr_sample *outputs)
{
    const wr_polyphase own = *filter; /* which no store can change */
    size_t done = 0;
    for (; done + GROUP <= count; done += GROUP, time += GROUP * own.step) {
        filter_group(&own, inputs, time, own.step, outputs + done);
    }
    for (; done < count; done++, time += own.step) {
        wr_sample copies[GROUP];
        filter_group(&own, inputs, time, 0, copies);
        outputs[done] = copies[0];
    }
}
