/* The two builds of the loops that every sample meets; see util/simd.h. Use them through level.h.
 */
#ifndef WR_PHY_FRONTEND_LEVEL_KERNEL_H
#define WR_PHY_FRONTEND_LEVEL_KERNEL_H

#include <stddef.h>

#include "phy/ofdm/sample.h"

typedef struct {
    void (*scale)(wr_sample *samples, size_t count, float gain);
    void (*add_scaled)(wr_sample *sum, const wr_sample *samples, size_t count, float gain);
    double (*energy)(const wr_sample *samples, size_t count);
    /* The samples with a part whose magnitude is `limit` or more. */
    size_t (*count_beyond)(const wr_sample *samples, size_t count, float limit);
} wr_level_kernels;

extern const wr_level_kernels wr_level_portable;
extern const wr_level_kernels wr_level_avx2;

#endif
