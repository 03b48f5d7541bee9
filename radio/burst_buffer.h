/* A ring buffer of future samples. Timed bursts are summed into it, and leave as one stream. */
#ifndef WR_RADIO_BURST_BUFFER_H
#define WR_RADIO_BURST_BUFFER_H

#include <stdbool.h>

#include "phy/ofdm/span.h"

typedef struct {
    wr_sample *ring;
    size_t capacity;
    int64_t time; /* of the next sample to leave; never negative */
} wr_burst_buffer;

/* False when memory runs out. */
bool wr_burst_buffer_init(wr_burst_buffer *buffer, size_t capacity);
void wr_burst_buffer_free(wr_burst_buffer *buffer);

/* False, with nothing added, if any of the burst has passed or lies beyond the capacity. */
bool wr_burst_buffer_add(wr_burst_buffer *buffer, wr_span burst);

/* `count` is at most the capacity. */
wr_span wr_burst_buffer_take(wr_burst_buffer *buffer, size_t count, wr_sample *out);

#endif
