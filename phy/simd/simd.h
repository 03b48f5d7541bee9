/* The choice of vector instructions. It changes the speed and never the result. */
#ifndef WR_PHY_SIMD_SIMD_H
#define WR_PHY_SIMD_SIMD_H

typedef enum {
    WR_SIMD_BEST, /* AVX2 where the processor has it */
    WR_SIMD_PORTABLE,
} wr_simd;

#endif
