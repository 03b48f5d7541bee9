/* The base station: it has no clock and no I/O. It is told the frame number and what was heard, and
 * says what to send. It never learns who sent a code, nor what carries its signals. */
#ifndef WR_BS_BASE_STATION_H
#define WR_BS_BASE_STATION_H

#include "bs/config.h"
#include "util/timer_wheel.h"

/* The UCD goes in every frame whose number is a multiple of this, and when it changes. */
enum { WR_UCD_INTERVAL_FRAMES = 20 };

typedef struct wr_bs wr_bs;

/* Events are appended to `events`, which must outlive the base station. */
wr_bs *wr_bs_create(const wr_bs_config *config, wr_rng rng, wr_events *events, wr_error *error);
void wr_bs_destroy(wr_bs *bs);

/* Builds the downlink of `frame`. `heard` is the uplink of `latency` frames ago, with its codes in
 * the order of their opportunities, or NULL if nothing was heard. */
bool wr_bs_step(wr_bs *bs, int64_t frame, const wr_heard_uplink *heard, wr_downlink *downlink,
                wr_error *error);

/* The next frame in which it has something to do even if it hears nothing, or WR_NEVER. */
int64_t wr_bs_next_frame(const wr_bs *bs);

/* Whether any response to a code is queued, and whether any station holds CIDs. With neither, it
 * may still have settings to take back. */
bool wr_bs_has_responses(const wr_bs *bs);
bool wr_bs_has_stations(const wr_bs *bs);

/* What its receiver has to look for in the uplink of `frame`. Returns the number of searches. */
size_t wr_bs_searches(const wr_bs *bs, int64_t frame,
                      wr_ranging_search searches[WR_MAX_OPPORTUNITIES]);

#endif
