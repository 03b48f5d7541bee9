/* Sums the uplinks of many stations, codes and bursts, each through its own link. It adds no noise.
 *
 * Bursts whose delays and frequencies are close, as those of ranged stations are, share their
 * inverse transforms, so a frame costs little more with thirty senders than with one. */
#ifndef WR_PHY_UPLINK_MIXER_H
#define WR_PHY_UPLINK_MIXER_H

#include "phy/channel.h"
#include "phy/downlink/synchroniser.h"
#include "phy/uplink/pusc.h"

typedef struct wr_uplink_mixer wr_uplink_mixer;

wr_uplink_mixer *wr_uplink_mixer_create(const wr_uplink_cell *cell,
                                        const wr_channel_config *channel, wr_error *error);
void wr_uplink_mixer_destroy(wr_uplink_mixer *mixer);

/* Starts an empty uplink. `timing` is when that frame starts by the senders' clock, how long it is
 * and where its carrier lies: the uplink is bent to match, and so arrives with none of
 * that error. */
void wr_uplink_mixer_begin(wr_uplink_mixer *mixer, int64_t frame, const wr_frame_timing *timing,
                           const wr_reserved_slots *reserved);

void wr_uplink_mixer_add_code(wr_uplink_mixer *mixer, wr_ranging_place place, uint8_t code,
                              const wr_link *link);

/* A burst that does not fit the zone is not sent. False when memory runs out. */
bool wr_uplink_mixer_add_burst(wr_uplink_mixer *mixer, const wr_uplink_burst *burst,
                               const uint8_t *bytes, size_t count, const wr_link *link);

/* From WR_UPLINK_LEAD_SAMPLES before the uplink to the end of the frame, less any silence at either
 * end. Valid until the next frame begins. */
wr_span wr_uplink_mixer_finish(wr_uplink_mixer *mixer);

#endif
