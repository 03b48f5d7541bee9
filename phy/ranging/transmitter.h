/* Builds the uplink that a base station receives: every station's ranging waveform, each through
 * its own link, and noise. */
#ifndef WR_PHY_RANGING_TRANSMITTER_H
#define WR_PHY_RANGING_TRANSMITTER_H

#include "phy/channel/channel.h"
#include "phy/ofdm/sample.h"
#include "phy/ranging/opportunity.h"
#include "wirange/error.h"

/* How early a station can send: most of the shortest gap between downlink and uplink. */
enum { WR_UPLINK_LEAD_SAMPLES = 768 };

typedef struct wr_ranging_transmitter wr_ranging_transmitter;

wr_ranging_transmitter *wr_ranging_transmitter_create(const wr_numerology *numerology,
                                                      uint32_t perm_base,
                                                      const wr_channel_config *channel,
                                                      wr_error *error);
void wr_ranging_transmitter_destroy(wr_ranging_transmitter *transmitter);

/* Starts an empty uplink. The frame number is the time at which fading is sampled. */
void wr_ranging_transmitter_begin(wr_ranging_transmitter *transmitter, int64_t frame);
void wr_ranging_transmitter_add(wr_ranging_transmitter *transmitter, wr_ranging_place place,
                                uint8_t code, const wr_link *link);

/* The sum so far, from WR_UPLINK_LEAD_SAMPLES before the uplink to the end of the frame. */
wr_sample *wr_ranging_transmitter_signal(wr_ranging_transmitter *transmitter);

/* Adds the noise. Returns the samples from the start of the uplink to the end of the frame, valid
 * until the next frame begins. */
const wr_sample *wr_ranging_transmitter_finish(wr_ranging_transmitter *transmitter, wr_rng noise);

#endif
