/* What becomes of any signal between two radios: multipath, and two clocks and two oscillators that
 * disagree. It knows nothing of symbols, and adds no noise. */
#ifndef WR_PHY_PROPAGATOR_H
#define WR_PHY_PROPAGATOR_H

#include "phy/channel.h"
#include "phy/span.h"
#include "wirange/error.h"

/* The receiver's sample n is taken at the sender's time `origin + n * step`. */
typedef struct {
    uint32_t sample_rate_hz;
    double origin;
    double step;
    double offset_hz; /* that the receiver sees */
    wr_channel_config channel;
    wr_rng fading;
} wr_propagation;

/* The same two radios the other way round, without fading. */
wr_propagation wr_propagation_reversed(const wr_propagation *way);

typedef struct wr_propagator wr_propagator;

wr_propagator *wr_propagator_create(const wr_propagation *propagation, wr_error *error);
void wr_propagator_destroy(wr_propagator *propagator);

/* Writes the receiver's `count` samples from `time` on. The sender is silent outside `sent`. */
void wr_propagate(wr_propagator *propagator, wr_span sent, int64_t time, size_t count,
                  wr_sample *received);

#endif
