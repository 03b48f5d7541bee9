/* Fine synchronisation: the timing, CFO, level and SNR of a known preamble, near the time and
 * the frequency where it is expected. */
#ifndef WR_PHY_DOWNLINK_FINE_SYNC_H
#define WR_PHY_DOWNLINK_FINE_SYNC_H

#include "phy/downlink/preamble.h"

enum {
    WR_FINE_SYNC_RANGE_SAMPLES = 96, /* samples either way */
    WR_FINE_SYNC_SYMBOLS = 3,        /* the preamble, and the two that hold the FCH */
    WR_FINE_SYNC_SAMPLES =
        WR_FINE_SYNC_SYMBOLS * WR_SYMBOL_SAMPLES + WR_FINE_SYNC_RANGE_SAMPLES + 1,
    /* The delays at which a channel has paths, and how many of them come before the first. */
    WR_PROFILE_SAMPLES = 96,
    WR_PROFILE_LEAD_SAMPLES = 32,
};

/* A power delay profile: the share of the power at each of those delays, and at
 * WR_FINE_SYNC_RANGE_SAMPLES more on either side. */
typedef struct {
    float shares[WR_PROFILE_SAMPLES + 2 * WR_FINE_SYNC_RANGE_SAMPLES + 1];
} wr_delay_profile;

typedef struct {
    bool is_present;
    double delay_samples; /* of the first path */
    double cfo_subcarriers;
    float level_db; /* of a data subcarrier */
    float snr_db;
} wr_fine_sync;

/* `expected` has WR_FINE_SYNC_RANGE_SAMPLES samples before it, and WR_FINE_SYNC_SAMPLES from it on.
 */
wr_fine_sync wr_fine_sync_measure(const wr_preamble *preamble, wr_fft *forward,
                                  const wr_sample *expected, double cfo_subcarriers);

/* Of a preamble that should start `fraction` of a sample after `expected`. */
void wr_delay_profile_measure(const wr_preamble *preamble, wr_fft *forward,
                              const wr_sample *expected, double fraction, double cfo_subcarriers,
                              wr_delay_profile *profile);

#endif
