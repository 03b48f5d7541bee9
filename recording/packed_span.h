/* A span with its samples behind it, as one record of a queue. */
#ifndef WR_RECORDING_PACKED_SPAN_H
#define WR_RECORDING_PACKED_SPAN_H

#include <string.h>

#include "phy/ofdm/span.h"
#include "util/spool.h"

typedef struct {
    int64_t time;
    size_t count;
    wr_sample samples[];
} wr_packed_span;

static inline wr_span wr_packed_span_view(const wr_packed_span *packed)
{
    return (wr_span){packed->samples, packed->count, packed->time};
}

/* False if the spool does not take it. */
static inline bool wr_spool_span(wr_spool *spool, wr_span span)
{
    const size_t bytes = span.count * sizeof(wr_sample);
    wr_packed_span *packed = wr_spool_reserve(spool, sizeof *packed + bytes);
    if (packed != NULL) {
        *packed = (wr_packed_span){span.time, span.count};
        memcpy(packed->samples, span.samples, bytes);
        wr_spool_commit(spool);
    }
    return packed != NULL;
}

#endif
