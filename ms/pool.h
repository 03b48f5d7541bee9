/* Any number of mobile stations. The pool reads each downlink once, hands every part of it to the
 * stations that it concerns, and runs no other station. They share one receiver, unless each is
 * given its own (receivers.h). */
#ifndef WR_MS_POOL_H
#define WR_MS_POOL_H

#include "ms/receivers.h"

typedef struct wr_ms_pool wr_ms_pool;

/* Events are appended to `events`, which must outlive the pool. */
wr_ms_pool *wr_ms_pool_create(const wr_ms_config *config, wr_events *events, wr_error *error);
void wr_ms_pool_destroy(wr_ms_pool *pool);

/* Before the first frame. They must outlive the pool, and no downlink may then be NULL. */
void wr_ms_pool_use_receivers(wr_ms_pool *pool, const wr_ms_receivers *receivers);

/* A frame is begin, any number of arrivals, finish. `heard` is the downlink of `latency` frames
 * ago, whose UL-MAP describes this frame, or NULL if it was lost. */
void wr_ms_pool_begin(wr_ms_pool *pool, int64_t frame, const wr_downlink *heard,
                      wr_sent_uplink *uplink);
void wr_ms_pool_arrive(wr_ms_pool *pool, const wr_arrival *arrival);
bool wr_ms_pool_finish(wr_ms_pool *pool, wr_error *error);

/* The attempts that failed in this frame, and whose callers will redial. It lasts as long as the
 * pool. */
const wr_arrivals *wr_ms_pool_failures(const wr_ms_pool *pool);

/* The next frame in which a station has something to do even if it hears nothing, or WR_NEVER. */
int64_t wr_ms_pool_next_frame(const wr_ms_pool *pool);

#endif
