/* Builds the uplink that a base station receives: every station's ranging waveform, each through
 * its own link, and noise. */
#ifndef WR_PHY_RANGING_MIXER_H
#define WR_PHY_RANGING_MIXER_H

#include "phy/channel.h"
#include "phy/numerology.h"
#include "phy/sample.h"
#include "wirange/error.h"

/* How early a station can send: most of the shortest gap between downlink and uplink. */
enum { WR_UPLINK_LEAD_SAMPLES = 768 };

typedef struct wr_ranging_mixer wr_ranging_mixer;

wr_ranging_mixer *wr_ranging_mixer_create(const wr_numerology *numerology, uint32_t perm_base,
                                          const wr_channel_config *channel, wr_error *error);
void wr_ranging_mixer_destroy(wr_ranging_mixer *mixer);

/* Starts an empty uplink. The frame number is the time at which fading is sampled. */
void wr_ranging_mixer_begin(wr_ranging_mixer *mixer, int64_t frame);
void wr_ranging_mixer_add(wr_ranging_mixer *mixer, wr_ranging_place place, uint8_t code,
                          const wr_link *link);

/* The sum so far, from WR_UPLINK_LEAD_SAMPLES before the uplink to the end of the frame. */
wr_sample *wr_ranging_mixer_signal(wr_ranging_mixer *mixer);

/* Adds the noise. Returns the samples from the start of the uplink to the end of the frame, valid
 * until the next frame begins. */
const wr_sample *wr_ranging_mixer_finish(wr_ranging_mixer *mixer, wr_rng noise);

#endif
