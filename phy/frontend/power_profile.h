/* The power of a block of samples against time. The front end works in steps of 64 samples. */
#ifndef WR_PHY_FRONTEND_POWER_PROFILE_H
#define WR_PHY_FRONTEND_POWER_PROFILE_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#include "phy/ofdm/sample.h"

enum {
    WR_STEP_SAMPLES = 64,
    WR_MAX_STEPS = 1024,
    WR_MAX_BLOCK_SAMPLES = WR_MAX_STEPS * WR_STEP_SAMPLES,
    /* The longest FFT window that fits in the gaps between the subframes. */
    WR_WINDOW_STEPS = 8,
    WR_WINDOW_SAMPLES = WR_WINDOW_STEPS * WR_STEP_SAMPLES,
};

typedef struct {
    size_t sample_count;
    uint32_t steps; /* the last may be short */
    /* Zeros stand for samples that were never received. A step is valid if it is whole, finite,
     * and neither all zeros nor next to a step that is. */
    bool is_valid[WR_MAX_STEPS];
    float power[WR_MAX_STEPS];
} wr_power_profile;

void wr_power_profile_measure(wr_power_profile *profile, const wr_sample *samples, size_t count);

/* For a step whose samples have changed. */
void wr_power_profile_update(wr_power_profile *profile, const wr_sample *samples, uint32_t step);

/* The mean power of the WR_WINDOW_STEPS steps from `first` on; 0 unless all are valid. */
float wr_window_power(const wr_power_profile *profile, uint32_t first);

/* Whether the power changes by more than noise alone would make it. */
bool wr_power_profile_varies(const wr_power_profile *profile);

#endif
