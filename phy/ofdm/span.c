#include "phy/ofdm/span.h"

#include <string.h>

#include "phy/ofdm/complex_math.h"
#include "phy/ofdm/rotation_kernel.h"
#include "util/simd.h"

static int64_t clamped(int64_t value, int64_t lowest, int64_t highest)
{
    return value < lowest ? lowest : value > highest ? highest : value;
}

wr_span wr_span_cut(wr_span span, int64_t first, int64_t end)
{
    first = clamped(first, span.time, wr_span_end(span));
    end = clamped(end, first, wr_span_end(span));
    const wr_sample *samples =
        first > span.time ? span.samples + (first - span.time) : span.samples;
    return (wr_span){samples, (size_t)(end - first), first};
}

void wr_span_read(wr_span span, int64_t first, size_t count, wr_sample *out)
{
    const wr_span part = wr_span_cut(span, first, first + (int64_t)count);
    const size_t before = part.count > 0 ? (size_t)(part.time - first) : 0;
    memset(out, 0, before * sizeof *out);
    if (part.count > 0) {
        memcpy(out + before, part.samples, part.count * sizeof *out);
    }
    memset(out + before + part.count, 0, (count - before - part.count) * sizeof *out);
}

wr_span wr_span_trimmed(wr_span span)
{
    static const wr_sample SILENCE[64];
    enum { RUN = sizeof SILENCE / sizeof *SILENCE };
    /* NOLINTBEGIN(bugprone-suspicious-memory-comparison): a negative zero may count as signal */
    while (span.count >= RUN && memcmp(span.samples, SILENCE, sizeof SILENCE) == 0) {
        span = (wr_span){span.samples + RUN, span.count - RUN, span.time + RUN};
    }
    while (span.count >= RUN &&
           memcmp(span.samples + span.count - RUN, SILENCE, sizeof SILENCE) == 0) {
        span.count -= RUN;
    }
    /* NOLINTEND(bugprone-suspicious-memory-comparison) */
    while (span.count > 0 && span.samples[span.count - 1] == 0) {
        span.count--;
    }
    return span;
}

float wr_span_peak(wr_span span)
{
    float most = 0;
    for (size_t i = 0; i < span.count; i++) {
        const float power = wr_power(span.samples[i]);
        most = power > most ? power : most;
    }
    return sqrtf(most);
}

void wr_rotate(wr_sample *out, const wr_sample *in, size_t count, double turns,
               double turns_per_sample)
{
    wr_rotation_kernel *const rotate =
        WR_SIMD_SELECT(WR_SIMD_BEST, wr_rotate_portable, wr_rotate_avx2);
    rotate(out, in, count, turns, turns_per_sample);
}
