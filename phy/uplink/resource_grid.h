/* Uplink slots that share a grid of symbols and a carrier.
 *
 * Each slot has its exact delay, frequency and fading in the phases of its tones. What it shares
 * are the symbol edges, which may be off by a few samples. A second grid holds each tone's rate of
 * change, so that frequency errors and Doppler leak between subcarriers as they should. */
#ifndef WR_PHY_UPLINK_RESOURCE_GRID_H
#define WR_PHY_UPLINK_RESOURCE_GRID_H

#include <stddef.h>

#include "phy/channel/channel.h"
#include "phy/uplink/pusc.h"
#include "wirange/error.h"

typedef struct wr_resource_grid wr_resource_grid;

wr_resource_grid *wr_resource_grid_create(const wr_numerology *numerology,
                                          const wr_channel_config *channel, wr_error *error);
void wr_resource_grid_destroy(wr_resource_grid *grid);

/* Starts an empty grid with the delay and the frequency of `reference`. */
void wr_resource_grid_begin(wr_resource_grid *grid, int64_t frame, const wr_link *reference);

/* Whether a link's delay and CFO are close enough to the grid's for it to be added. */
bool wr_resource_grid_accepts(const wr_resource_grid *grid, const wr_link *link);
void wr_resource_grid_add(wr_resource_grid *grid, const wr_uplink_slot *slot,
                          const wr_slot_tones *tones, const wr_link *link);

/* Adds the grid to `count` samples, in which the uplink starts at `lead_samples`. */
void wr_resource_grid_finish(wr_resource_grid *grid, wr_sample *samples, size_t count,
                             int64_t lead_samples);

#endif
