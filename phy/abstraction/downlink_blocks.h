/* The BLER of a range of the downlink's burst, in fading. An FEC block lies on a few subchannels,
 * and PUSC keeps those to a dozen or so clusters. Two blocks of one frame thus fade differently. */
#ifndef WR_PHY_ABSTRACTION_DOWNLINK_BLOCKS_H
#define WR_PHY_ABSTRACTION_DOWNLINK_BLOCKS_H

#include "phy/abstraction/bler.h"
#include "phy/abstraction/eesm.h"
#include "phy/downlink/pusc.h"

/* How many of each subchannel's subcarriers lie nearest to each sampled one. */
typedef struct {
    wr_band counts[WR_DOWNLINK_SUBCHANNELS];
} wr_subchannel_tones;

void wr_subchannel_tones_init(wr_subchannel_tones *tones, uint32_t preamble_index);

/* Bytes in a row, in a burst that starts at the first subchannel and uses them all. */
typedef struct {
    wr_burst_format format;
    uint32_t offset;
    uint32_t bytes;
} wr_burst_range;

double wr_burst_range_bler(const wr_subchannel_tones *tones, const wr_bler_curve *curve,
                           const wr_band *sinrs, wr_burst_range range);

#endif
