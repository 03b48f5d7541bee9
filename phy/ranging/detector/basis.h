/* The matched filters' precomputed tables: the codes, and each ranging channel's tones and
 * steering vectors. */
#ifndef WR_PHY_RANGING_DETECTOR_BASIS_H
#define WR_PHY_RANGING_DETECTOR_BASIS_H

#include "phy/ranging/codes.h"
#include "phy/ranging/kernels/kernels.h"

/* The scan's grid starts early enough for a corrected station. Between two of its points a path
 * loses at most 1.4 dB. */
enum { WR_FIRST_DELAY_SAMPLES = -16 };
#define WR_SCAN_STEP_SAMPLES  0.75F
#define WR_SCAN_BLOCK_SAMPLES (WR_SCAN_STEP_SAMPLES * WR_SCAN_DELAYS)

/* Paths of one code that lie within this many samples of each other belong to one station. The
 * longest profile, Ped-B, spreads over 42. */
enum { WR_DELAY_SPREAD_SAMPLES = 44 };

typedef struct {
    wr_codebook book;
    wr_scan_code scan_codes[WR_CODE_COUNT];
} wr_code_basis;

typedef struct {
    /* In turns per sample, less their mean, so that a path's phase and delay are independent. */
    wr_real_tones frequencies;
    float frequency_variance;
    wr_tones first_block; /* brings the grid's first delay to zero */
    wr_tones next_block;  /* and moves on by one block */
    wr_scan_twiddles twiddles;
    int32_t tones[WR_CODE_CHIPS];
} wr_channel_basis;

void wr_code_basis_init(wr_code_basis *basis, uint32_t perm_base);
void wr_channel_basis_init(wr_channel_basis *basis, const wr_ranging_kernels *kernels,
                           uint32_t perm_base, uint32_t channel);

#endif
