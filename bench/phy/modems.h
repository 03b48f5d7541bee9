/* Sends random blocks through the modems and the channel of phy = full, and says which were lost.
 */
#ifndef WR_BENCH_PHY_MODEMS_H
#define WR_BENCH_PHY_MODEMS_H

#include "phy/abstraction/bler.h"
#include "phy/abstraction/eesm.h"

typedef enum {
    MODEM_UL_MAP,
    MODEM_DOWNLINK_BURST,
    MODEM_UPLINK_BURST,
    MODEM_FRAME_HEADER
} modem_part;

typedef struct {
    modem_part part;
    wr_burst_format format; /* of a burst */
    uint32_t bytes;         /* of each block of a burst */
    wr_channel_config channel;
    wr_link error; /* of an uplink's senders; its fading is ignored */
    uint64_t seed;
} modem_setting;

typedef struct {
    bool is_lost;
    uint32_t offset; /* in a downlink's burst */
    wr_rng fading;   /* with the time, the channel that it met */
    double time_s;
} modem_block;

/* Fills `blocks`, and returns how many of them were lost. Ends the program on any failure. */
size_t modem_send(const modem_setting *setting, modem_block *blocks, size_t count);

/* The SINRs that the link-to-system mapping gives a block. */
wr_band modem_sinrs(const modem_setting *setting, const modem_block *block);

/* The chance that the mapping gives a block of being lost, by this curve and at those SINRs. */
double modem_predict(const modem_setting *setting, const modem_block *block,
                     const wr_bler_curve *curve, const wr_band *sinrs);

#endif
