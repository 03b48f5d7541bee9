/* Uplink slots that share a grid of symbols and a carrier.
 *
 * Each slot has its exact delay, frequency and fading in the phases of its tones. What it shares
 * are the symbol edges, which may be off by a few samples. A second grid holds each tone's rate of
 * change, so that frequency errors and Doppler leak between subcarriers as they should. */
#ifndef WR_PHY_UPLINK_LAYER_H
#define WR_PHY_UPLINK_LAYER_H

#include <stddef.h>

#include "phy/channel.h"
#include "phy/uplink/pusc.h"
#include "wirange/error.h"

typedef struct wr_layer wr_layer;

wr_layer *wr_layer_create(const wr_numerology *numerology, const wr_channel_config *channel,
                          wr_error *error);
void wr_layer_destroy(wr_layer *layer);

/* Starts an empty layer with the delay and the frequency of `anchor`. */
void wr_layer_begin(wr_layer *layer, int64_t frame, const wr_link *anchor);
bool wr_layer_suits(const wr_layer *layer, const wr_link *link);
void wr_layer_add(wr_layer *layer, const wr_uplink_slot *slot, const wr_slot_tones *tones,
                  const wr_link *link);

/* Adds the layer to `count` samples, in which the uplink starts at `lead_samples`. */
void wr_layer_finish(wr_layer *layer, wr_sample *samples, size_t count, int64_t lead_samples);

#endif
