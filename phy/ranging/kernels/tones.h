/* One value for each tone of a ranging channel, laid out for vector arithmetic. */
#ifndef WR_PHY_RANGING_KERNELS_TONES_H
#define WR_PHY_RANGING_KERNELS_TONES_H

#include "phy/ofdm/complex_math.h"
#include "phy/ofdm/numerology.h"
#include "util/simd.h"

enum { WR_TONE_VECTORS = WR_CODE_CHIPS / WR_LANES };

typedef union {
    float at[WR_CODE_CHIPS];
    wr_f32x8 vectors[WR_TONE_VECTORS];
} wr_real_tones;

typedef struct {
    wr_real_tones re;
    wr_real_tones im;
} wr_tones;

static inline wr_sample wr_tone(const wr_tones *tones, uint32_t index)
{
    return wr_complex(tones->re.at[index], tones->im.at[index]);
}

static inline void wr_set_tone(wr_tones *tones, uint32_t index, wr_sample value)
{
    tones->re.at[index] = crealf(value);
    tones->im.at[index] = cimagf(value);
}

/* Chips of 0 and 1 as the +1 and -1 that are sent. */
static inline void wr_modulate_chips(wr_real_tones *restrict out, const uint8_t *restrict chips)
{
    for (uint32_t i = 0; i < WR_CODE_CHIPS; i++) {
        out->at[i] = (float)(1 - 2 * chips[i]);
    }
}

#endif
