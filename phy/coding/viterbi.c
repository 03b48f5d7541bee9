/* A wrap-around Viterbi decoder for the tail-biting code, with vectorised add-compare-select.
 *
 * A state is the last six input bits, the newest lowest. A path's metric keeps the bits that have
 * left its state in its low byte, so one maximum both selects a survivor and records the decision,
 * and the traceback takes a byte at a time. */
#include "phy/coding/viterbi.h"

#include "phy/coding/convolutional.h"

#ifdef __AVX2__
#include <immintrin.h>
#define PATH_LANES  8
#define LOWER_PAIRS 0, 8, 1, 9, 2, 10, 3, 11
#define UPPER_PAIRS 4, 12, 5, 13, 6, 14, 7, 15
#else
#define PATH_LANES  4
#define LOWER_PAIRS 0, 4, 1, 5
#define UPPER_PAIRS 2, 6, 3, 7
#endif

typedef int32_t metrics __attribute__((vector_size(4 * PATH_LANES)));

enum {
    STATES = 1 << WR_CC_MEMORY_BITS,
    PATH_VECTORS = STATES / PATH_LANES,
    BUTTERFLY_VECTORS = PATH_VECTORS / 2,
    HISTORY = 0xFF,
    /* The block is a circle. The decoder joins it this far before its start, knowing no state, and
     * runs on as far past its end. */
    OVERLAP_BYTES = 6,
};

typedef union {
    int32_t at[STATES];
    metrics vectors[PATH_VECTORS];
} trellis;

/* All ones where the lower state of a butterfly, given a 0, sends a 1. */
typedef struct {
    metrics x[BUTTERFLY_VECTORS];
    metrics y[BUTTERFLY_VECTORS];
} branch_signs;

static inline metrics max_metric(metrics a, metrics b)
{
#ifdef __AVX2__
    return (metrics)_mm256_max_epi32((__m256i)a, (__m256i)b);
#else
    return b ^ ((a ^ b) & (a > b));
#endif
}

static inline trellis advance_bit(const trellis *from, const branch_signs *signs,
                                  const int32_t pair[2], int32_t decision)
{
    const int32_t x = pair[0] * (HISTORY + 1);
    const int32_t y = pair[1] * (HISTORY + 1);
    trellis to;
#pragma GCC unroll 8
    for (size_t i = 0; i < BUTTERFLY_VECTORS; i++) {
        const metrics branch =
            ((x ^ signs->x[i]) - signs->x[i]) + ((y ^ signs->y[i]) - signs->y[i]);
        const metrics lower = from->vectors[i];
        const metrics upper = from->vectors[i + BUTTERFLY_VECTORS] + decision;
        const metrics zero = max_metric(lower + branch, upper - branch);
        const metrics one = max_metric(lower - branch, upper + branch);
        to.vectors[2 * i] = __builtin_shufflevector(zero, one, LOWER_PAIRS);
        to.vectors[2 * i + 1] = __builtin_shufflevector(zero, one, UPPER_PAIRS);
    }
    return to;
}

static inline branch_signs list_branch_signs(void)
{
    branch_signs signs;
#pragma GCC unroll 32 /* so that they become constants */
    for (uint32_t i = 0; i < STATES / 2; i++) {
        signs.x[i / PATH_LANES][i % PATH_LANES] = -__builtin_parity(2 * i & WR_CC_X_TAPS);
        signs.y[i / PATH_LANES][i % PATH_LANES] = -__builtin_parity(2 * i & WR_CC_Y_TAPS);
    }
    return signs;
}

static void trace_back(const trellis *survivors, uint32_t count, uint8_t *bytes)
{
    const uint32_t last = count + 2 * OVERLAP_BYTES - 1;
    uint32_t state = 0;
    for (uint32_t i = 1; i < STATES; i++) {
        /* NOLINTNEXTLINE(clang-analyzer-core.UndefinedBinaryOperatorResult): `last` cannot wrap */
        state = survivors[last].at[i] > survivors[last].at[state] ? i : state;
    }
    for (uint32_t i = last; i >= OVERLAP_BYTES; i--) {
        const uint8_t byte = (uint8_t)(survivors[i].at[state] & HISTORY);
        bytes[(i - OVERLAP_BYTES) % count] = byte;
        state = byte >> (8 - WR_CC_MEMORY_BITS);
    }
}

void WR_SIMD_NAME(wr_viterbi_portable, wr_viterbi_avx2)(const int32_t *llrs, uint32_t count,
                                                        uint8_t *bytes)
{
    const branch_signs signs = list_branch_signs();
    const size_t bits = 8 * (size_t)count;
    trellis survivors[WR_MAX_BLOCK_BYTES + 2 * OVERLAP_BYTES];
    trellis now = {{0}};
    /* A bit leaves the state six steps after it was sent. */
    size_t bit = (OVERLAP_BYTES * (bits - 8) + WR_CC_MEMORY_BITS) % bits;
    for (uint32_t i = 0; i < count + 2 * OVERLAP_BYTES; i++) {
        for (int32_t decision = 0x80; decision != 0; decision >>= 1) {
            now = advance_bit(&now, &signs, &llrs[2 * bit], decision);
            bit = bit + 1 < bits ? bit + 1 : 0;
        }
        survivors[i] = now;
        for (uint32_t k = 0; k < PATH_VECTORS; k++) {
            now.vectors[k] &= ~HISTORY;
        }
    }
    trace_back(survivors, count, bytes);
}
