/* The SINR of each sampled subcarrier of a burst. Besides noise and other senders, what a signal
 * loses to Doppler and to errors of timing and frequency counts as interference. */
#ifndef WR_PHY_ABSTRACTION_SINR_H
#define WR_PHY_ABSTRACTION_SINR_H

#include "phy/abstraction/eesm.h"

wr_band wr_downlink_sinrs(const wr_numerology *numerology, const wr_channel_config *channel,
                          const wr_band *gains);

/* What arrives in one grant. Zeroed, it is empty. */
typedef struct {
    wr_link link; /* of the strongest sender, */
    float power;  /* its mean over the band, */
    wr_band wanted;
    wr_band others;
} wr_uplink_signals;

/* True when this sender is the strongest so far. */
bool wr_uplink_signals_add(wr_uplink_signals *signals, const wr_link *link, const wr_band *gains);

/* Those of the strongest sender. */
wr_band wr_uplink_sinrs(const wr_numerology *numerology, const wr_channel_config *channel,
                        const wr_uplink_signals *signals);

#endif
