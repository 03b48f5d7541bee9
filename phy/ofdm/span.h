/* A run of samples, and where it lies on a sample clock. */
#ifndef WR_PHY_OFDM_SPAN_H
#define WR_PHY_OFDM_SPAN_H

#include <stddef.h>
#include <stdint.h>

#include "phy/ofdm/sample.h"

typedef struct {
    const wr_sample *samples;
    size_t count;
    int64_t time; /* of the first */
} wr_span;

static inline int64_t wr_span_end(wr_span span)
{
    return span.time + (int64_t)span.count;
}

/* The part from `first` up to `end`, which may be empty. */
wr_span wr_span_cut(wr_span span, int64_t first, int64_t end);

/* Copies `count` samples from time `first` on, with zeros where the span has none. */
void wr_span_read(wr_span span, int64_t first, size_t count, wr_sample *out);

/* Without the silence at either end. */
wr_span wr_span_trimmed(wr_span span);

/* The largest magnitude. */
float wr_span_peak(wr_span span);

/* A frequency shift: multiplies sample n by exp(2 pi j (turns + n turns_per_sample)). `out` may
 * be `in`. */
void wr_rotate(wr_sample *out, const wr_sample *in, size_t count, double turns,
               double turns_per_sample);

#endif
