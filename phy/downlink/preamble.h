/* The 114 preambles (IEEE 802.16e, 8.4.6.1.1). Each takes every third subcarrier of one symbol. */
#ifndef WR_PHY_DOWNLINK_PREAMBLE_H
#define WR_PHY_DOWNLINK_PREAMBLE_H

#include "phy/ofdm/symbol.h"

enum {
    WR_PREAMBLE_COUNT = 114,
    WR_PREAMBLE_TONES = 284,
    WR_PREAMBLE_GUARD = 86,
    WR_PREAMBLE_STRIDE = 3,
    WR_PREAMBLE_POWER = 8, /* of a tone, over that of a data tone */
};

typedef struct {
    uint32_t index;
    uint32_t id_cell;
    uint32_t segment;
    float signs[WR_PREAMBLE_TONES]; /* 0 for a tone that would fall on DC */
} wr_preamble;

void wr_preamble_init(wr_preamble *preamble, uint32_t index);
void wr_preamble_spectrum(const wr_preamble *preamble, wr_spectrum *spectrum);

static inline uint32_t wr_preamble_subcarrier(const wr_preamble *preamble, uint32_t tone)
{
    return WR_PREAMBLE_GUARD + preamble->segment + WR_PREAMBLE_STRIDE * tone;
}

/* How well received tones fit a preamble, whatever their delay and channel. */
typedef struct {
    float score;         /* of mean square 1 for any other signal, and at most 16.8 */
    float delay_samples; /* the mean over its paths, within a sixth of a symbol */
} wr_preamble_fit;

/* `differentials` holds each tone times the conjugate of the one below it. */
wr_preamble_fit wr_preamble_match(const wr_preamble *preamble,
                                  const wr_sample differentials[WR_PREAMBLE_TONES - 1]);

/* Writes `count` such products, for the tones from subcarrier `first` up. */
void wr_preamble_differentials(const wr_spectrum *spectrum, uint32_t first, uint32_t count,
                               wr_sample *differentials);

#endif
