/* Exponential effective SINR mapping (EESM): the SNR in AWGN at which a block fares as it does over
 * subcarriers of unequal SINR. The band is sampled evenly. */
#ifndef WR_PHY_ABSTRACTION_EESM_H
#define WR_PHY_ABSTRACTION_EESM_H

#include "phy/channel/fading.h"
#include "phy/ofdm/numerology.h"

/* Their spacing resolves echoes of up to 58 samples; the longest profile has 42. */
enum { WR_BAND_TONES = 48 };

/* A power or an SINR, not in decibels, at each sampled subcarrier. */
typedef struct {
    float at[WR_BAND_TONES];
} wr_band;

typedef struct {
    wr_channel_config channel;
    wr_sample tap_phasors[WR_MAX_TAPS][WR_BAND_TONES]; /* the phases of each tap's delay */
} wr_band_sampler;

void wr_band_sampler_init(wr_band_sampler *sampler, const wr_numerology *numerology,
                          const wr_channel_config *channel);

/* The power gains of the channel that wr_fading_at() gives for this stream and time. */
wr_band wr_band_gains(const wr_band_sampler *sampler, wr_rng fading, double time_s);

/* -beta ln(mean(exp(-sinr / beta))), in decibels. At least one weight is above 0. */
double wr_weighted_eesm_db(const wr_band *sinrs, const wr_band *weights, float beta);

/* The same for a block that is spread over the whole band, as an uplink's tiles are. */
double wr_eesm_db(const wr_band *sinrs, float beta);

#endif
