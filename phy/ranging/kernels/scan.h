/* The scan: a matched filter bank that correlates many codes at many delays in 8-bit arithmetic.
 *
 * The four chips of a tile have only 16 sign patterns. The kernel tabulates each tile's sum for
 * every pattern over a block of delays, after which a code costs one addition for each tile. The
 * channel is summed in two halves: each half's table fits the first-level cache, and each half's
 * sum fits a byte. */
#ifndef WR_PHY_RANGING_KERNELS_SCAN_H
#define WR_PHY_RANGING_KERNELS_SCAN_H

#include "phy/ofdm/uplink_tiles.h"
#include "phy/ranging/kernels/tones.h"

enum {
    WR_SCAN_DELAYS = WR_VECTOR_BYTES, /* in one block */
    WR_SCAN_HALF_TILES = WR_RANGING_TILES / 2,
    WR_SCAN_HALF_TONES = WR_CODE_CHIPS / 2,
    WR_TILE_PATTERNS = 1 << WR_TILE_TONES,

    /* Twiddles and tones each carry four fractional bits; their product carries a byte of them. */
    WR_SCAN_ONE = 16,
    /* The most that the magnitudes of a half's tones may add up to; the rest is for rounding. */
    WR_SCAN_HALF_RANGE = 116,
};

/* Unsigned, so that sums wrap; they are read as two's complement. */
typedef uint8_t wr_u8x32 WR_VECTOR;
typedef uint16_t wr_u16x16 WR_VECTOR;

/* One 16-bit value for each delay of a block: delay d is lane d / 2 of vector d % 2. */
typedef struct {
    wr_u16x16 parity[2];
} wr_scan_words;

/* One complex byte for each delay of a block. */
typedef struct {
    wr_u8x32 re;
    wr_u8x32 im;
} wr_scan_sum;

/* The phasors that undo each delay of a block, for each tone, times WR_SCAN_ONE. */
typedef struct {
    struct {
        wr_scan_words re;
        wr_scan_words im;
    } tones[WR_CODE_CHIPS];
} wr_scan_twiddles;

/* A code as the byte offset in the table of each tile's pattern. Bit i of a pattern is
 * the tile's chip i. */
typedef struct {
    uint16_t offsets[WR_RANGING_TILES];
} wr_scan_code;

typedef struct {
    const wr_scan_code *code;
    uint16_t threshold; /* a power above it is a hit; at most INT16_MAX */
} wr_scan_target;

typedef struct {
    /* A power is a quarter of a squared correlation. That at delay d is at index d + 1, with a
     * zero at each end. */
    uint16_t powers[WR_SCAN_DELAYS + 2];
    uint32_t maxima; /* bit d is set for a local maximum above the threshold */
    uint32_t target;
} wr_scan_hit;

typedef struct {
    wr_scan_sum table[WR_SCAN_HALF_TILES][WR_TILE_PATTERNS];
    wr_scan_sum first_half[WR_CODE_COUNT];
    wr_scan_words powers[WR_CODE_COUNT];
    wr_scan_hit hits[WR_CODE_COUNT];
} wr_scan_scratch;

/* Correlates `tones` with each target at one block of delays; returns the number of hits. */
typedef uint32_t wr_scan_kernel(wr_scan_scratch *scratch, const wr_scan_twiddles *twiddles,
                                const wr_tones *tones, const wr_scan_target *targets,
                                uint32_t count);

wr_scan_kernel wr_scan_block_portable;
wr_scan_kernel wr_scan_block_avx2;

#endif
