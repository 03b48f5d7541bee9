/* A channel emulator for any signal between two radios: delay, multipath fading, sampling
 * frequency offset (SFO) and carrier frequency offset (CFO). It knows nothing of symbols, and
 * adds no noise. */
#ifndef WR_PHY_CHANNEL_EMULATOR_H
#define WR_PHY_CHANNEL_EMULATOR_H

#include "phy/channel/channel.h"
#include "phy/ofdm/span.h"
#include "wirange/error.h"

/* The receiver's sample n is taken at the sender's time `origin + n * step`. */
typedef struct {
    uint32_t sample_rate_hz;
    double origin;
    double step;
    double offset_hz; /* the CFO that the receiver sees */
    wr_channel_config channel;
    wr_rng fading;
} wr_channel_emulator_config;

/* The same two radios the other way round, without fading. */
wr_channel_emulator_config wr_channel_emulator_reverse(const wr_channel_emulator_config *config);

typedef struct wr_channel_emulator wr_channel_emulator;

wr_channel_emulator *wr_channel_emulator_create(const wr_channel_emulator_config *config,
                                                wr_error *error);
void wr_channel_emulator_destroy(wr_channel_emulator *emulator);

/* Writes the receiver's `count` samples from `time` on. The sender is silent outside `sent`. */
void wr_channel_emulator_run(wr_channel_emulator *emulator, wr_span sent, int64_t time,
                             size_t count, wr_sample *received);

#endif
