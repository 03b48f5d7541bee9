/* The downlink channel on every subcarrier, from the pilots of one column: a Wiener filter across
 * frequency, over each cluster's own pilots and its neighbours'. */
#ifndef WR_PHY_DOWNLINK_CHANNEL_ESTIMATOR_H
#define WR_PHY_DOWNLINK_CHANNEL_ESTIMATOR_H

#include "phy/downlink/pusc.h"

enum {
    WR_COLUMN_PILOTS = WR_CLUSTERS * WR_CLUSTER_PILOTS,
    WR_ESTIMATOR_PILOTS = 3 * WR_CLUSTER_PILOTS,
    /* It passes paths that come up to this many samples early or late. */
    WR_ESTIMATOR_MAX_DELAY_SAMPLES = 28,
};

typedef struct {
    float weights[WR_CLUSTERS][WR_ESTIMATOR_PILOTS][WR_CLUSTER_TONES];
} wr_channel_estimator;

void wr_channel_estimator_init(wr_channel_estimator *estimator);

/* `pilots` are the least-squares estimates of the channel at the pilots. */
void wr_estimate_channel(const wr_channel_estimator *estimator,
                         const wr_sample pilots[WR_COLUMN_PILOTS],
                         wr_sample channel[WR_USED_SUBCARRIERS]);

#endif
