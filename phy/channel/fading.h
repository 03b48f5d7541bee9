/* Rayleigh multipath with the ITU-R M.1225 profiles and a Jakes Doppler spectrum. */
#ifndef WR_PHY_CHANNEL_FADING_H
#define WR_PHY_CHANNEL_FADING_H

#include "phy/channel/channel.h"
#include "phy/ofdm/sample.h"

enum { WR_MAX_TAPS = 6 };

typedef struct {
    double delay_s; /* after the first tap */
    wr_sample gain;
    wr_sample gain_per_s; /* its rate of change */
} wr_tap;

/* The mean powers of the taps add up to 1. */
typedef struct {
    wr_tap items[WR_MAX_TAPS];
    uint32_t count;
} wr_taps;

/* The channel of the station that owns `stream`, at any time and in any order of times. Without
 * fading it is one tap of gain 1. */
wr_taps wr_fading_at(const wr_channel_config *channel, wr_rng stream, double time_s);

#endif
