#include "radio/burst_buffer.h"

#include <liquid/liquid.h>
#include <stdlib.h>
#include <string.h>

bool wr_burst_buffer_init(wr_burst_buffer *buffer, size_t capacity)
{
    *buffer = (wr_burst_buffer){calloc(capacity, sizeof(wr_sample)), capacity, 0};
    return buffer->ring != NULL;
}

void wr_burst_buffer_free(wr_burst_buffer *buffer)
{
    free(buffer->ring);
}

/* Where `time` is kept. Shortens `count` to what lies before the ring's end. */
static wr_sample *ring_position(const wr_burst_buffer *buffer, int64_t time, size_t *count)
{
    const size_t at = (size_t)time % buffer->capacity;
    *count = *count < buffer->capacity - at ? *count : buffer->capacity - at;
    return buffer->ring + at;
}

bool wr_burst_buffer_add(wr_burst_buffer *buffer, wr_span burst)
{
    if (burst.time < buffer->time ||
        burst.time - buffer->time > (int64_t)buffer->capacity - (int64_t)burst.count) {
        return false;
    }
    for (size_t done = 0, run; (run = burst.count - done) > 0; done += run) {
        float *sum = (float *)ring_position(buffer, burst.time + (int64_t)done, &run);
        liquid_vectorf_add(sum, (float *)(burst.samples + done), 2 * (unsigned)run, sum);
    }
    return true;
}

wr_span wr_burst_buffer_take(wr_burst_buffer *buffer, size_t count, wr_sample *out)
{
    const wr_span taken = {out, count, buffer->time};
    for (size_t done = 0, run; (run = count - done) > 0; done += run) {
        wr_sample *kept = ring_position(buffer, taken.time + (int64_t)done, &run);
        memcpy(out + done, kept, run * sizeof *out);
        memset(kept, 0, run * sizeof *kept);
    }
    buffer->time = wr_span_end(taken);
    return taken;
}
