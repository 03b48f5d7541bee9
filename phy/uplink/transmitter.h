/* Sums the uplinks of many stations, codes and bursts, each through its own link. It adds no noise.
 *
 * Bursts whose delays and frequencies are close, as those of ranged stations are, share their
 * inverse transforms, so a frame costs little more with thirty senders than with one. */
#ifndef WR_PHY_UPLINK_TRANSMITTER_H
#define WR_PHY_UPLINK_TRANSMITTER_H

#include "phy/channel/channel.h"
#include "phy/downlink/synchroniser.h"
#include "phy/ranging/opportunity.h"
#include "phy/uplink/pusc.h"

typedef struct wr_uplink_transmitter wr_uplink_transmitter;

wr_uplink_transmitter *wr_uplink_transmitter_create(const wr_uplink_cell *cell,
                                                    const wr_channel_config *channel,
                                                    wr_error *error);
void wr_uplink_transmitter_destroy(wr_uplink_transmitter *transmitter);

/* Starts an empty uplink. `timing` is that frame's start, length and CFO as the senders measured
 * them. The uplink is pre-compensated, and so arrives with none of those errors. */
void wr_uplink_transmitter_begin(wr_uplink_transmitter *transmitter, int64_t frame,
                                 const wr_frame_timing *timing, const wr_reserved_slots *reserved);

void wr_uplink_transmitter_add_code(wr_uplink_transmitter *transmitter, wr_ranging_place place,
                                    uint8_t code, const wr_link *link);

/* A burst that does not fit the zone is not sent. False when memory runs out. */
bool wr_uplink_transmitter_add_burst(wr_uplink_transmitter *transmitter,
                                     const wr_uplink_burst *burst, const uint8_t *bytes,
                                     size_t count, const wr_link *link);

/* From WR_UPLINK_LEAD_SAMPLES before the uplink to the end of the frame, less any silence at either
 * end. Valid until the next frame begins. */
wr_span wr_uplink_transmitter_finish(wr_uplink_transmitter *transmitter);

#endif
