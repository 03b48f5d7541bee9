/* The near future of a signal: bursts are added at their times, and leave as a stream. */
#ifndef WR_PHY_RADIO_TIMELINE_H
#define WR_PHY_RADIO_TIMELINE_H

#include <stdbool.h>

#include "phy/span.h"

typedef struct {
    wr_sample *ring;
    size_t capacity;
    int64_t time; /* of the next sample to leave; never negative */
} wr_timeline;

/* False when memory runs out. */
bool wr_timeline_init(wr_timeline *timeline, size_t capacity);
void wr_timeline_free(wr_timeline *timeline);

/* False, with nothing added, if any of the burst has passed or lies beyond the capacity. */
bool wr_timeline_add(wr_timeline *timeline, wr_span burst);

/* `count` is at most the capacity. */
wr_span wr_timeline_take(wr_timeline *timeline, size_t count, wr_sample *out);

#endif
