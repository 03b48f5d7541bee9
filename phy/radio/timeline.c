#include "phy/radio/timeline.h"

#include <liquid/liquid.h>
#include <stdlib.h>
#include <string.h>

bool wr_timeline_init(wr_timeline *timeline, size_t capacity)
{
    *timeline = (wr_timeline){calloc(capacity, sizeof(wr_sample)), capacity, 0};
    return timeline->ring != NULL;
}

void wr_timeline_free(wr_timeline *timeline)
{
    free(timeline->ring);
}

/* Where `time` is kept. Shortens `count` to what lies before the ring's end. */
static wr_sample *place_of(const wr_timeline *timeline, int64_t time, size_t *count)
{
    const size_t at = (size_t)time % timeline->capacity;
    *count = *count < timeline->capacity - at ? *count : timeline->capacity - at;
    return timeline->ring + at;
}

bool wr_timeline_add(wr_timeline *timeline, wr_span burst)
{
    if (burst.time < timeline->time ||
        burst.time - timeline->time > (int64_t)timeline->capacity - (int64_t)burst.count) {
        return false;
    }
    for (size_t done = 0, run; (run = burst.count - done) > 0; done += run) {
        float *sum = (float *)place_of(timeline, burst.time + (int64_t)done, &run);
        liquid_vectorf_add(sum, (float *)(burst.samples + done), 2 * (unsigned)run, sum);
    }
    return true;
}

wr_span wr_timeline_take(wr_timeline *timeline, size_t count, wr_sample *out)
{
    const wr_span taken = {out, count, timeline->time};
    for (size_t done = 0, run; (run = count - done) > 0; done += run) {
        wr_sample *kept = place_of(timeline, taken.time + (int64_t)done, &run);
        memcpy(out + done, kept, run * sizeof *out);
        memset(kept, 0, run * sizeof *kept);
    }
    timeline->time = wr_span_end(taken);
    return taken;
}
