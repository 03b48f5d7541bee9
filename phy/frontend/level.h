/* Levels against a converter's full scale, which is 1 in each of I and Q. */
#ifndef WR_PHY_FRONTEND_LEVEL_H
#define WR_PHY_FRONTEND_LEVEL_H

#include <math.h>
#include <stddef.h>

#include "phy/ofdm/sample.h"

static inline float wr_amplitude_of(double level_db)
{
    return (float)pow(10, level_db / 20);
}

void wr_scale(wr_sample *samples, size_t count, float gain);
void wr_add_scaled(wr_sample *sum, const wr_sample *samples, size_t count, float gain);
double wr_energy(const wr_sample *samples, size_t count);

/* How many samples have a part at full scale or beyond. */
size_t wr_count_clipped(const wr_sample *samples, size_t count);

/* Scales all the samples down until none would clip, since clipping spreads energy outside the
 * channel. Returns how many would have. */
size_t wr_limit(wr_sample *samples, size_t count);

#endif
