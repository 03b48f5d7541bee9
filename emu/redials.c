#include "emu/redials.h"

#include <stdlib.h>

typedef enum { STREAM_CHOICE, STREAM_WAIT, STREAM_STATION } attempt_stream;

/* A caller's patience is thus the same under every strategy. */
static wr_rng stream_of(const wr_redials *redials, const wr_arrival *attempt, attempt_stream stream)
{
    const uint64_t key = (uint64_t)attempt->caller << 32 | attempt->redials;
    return wr_rng_fork(wr_rng_fork(redials->rng, key), stream);
}

void wr_redials_free(wr_redials *redials)
{
    free(redials->waiting.items);
    free(redials->vacant.items);
    wr_heap_free(&redials->due);
}

bool wr_redials_allow(const wr_redials *redials, const wr_redial_settings *settings,
                      const wr_arrival *attempt)
{
    wr_rng rng = stream_of(redials, attempt, STREAM_CHOICE);
    return attempt->redials < settings->limit && wr_rng_uniform(&rng) < settings->share;
}

bool wr_redials_add(wr_redials *redials, const wr_redial_settings *settings,
                    const wr_arrival *failed, double now_s)
{
    uint32_t id = (uint32_t)redials->waiting.count;
    if (redials->vacant.count > 0) {
        id = redials->vacant.items[--redials->vacant.count];
    } else if (!WR_RESERVE(redials->vacant, id + 1U) || !wr_heap_reserve(&redials->due, id + 1U) ||
               !WR_PUSH(redials->waiting, (wr_arrival){0})) {
        return false;
    }
    wr_rng wait = stream_of(redials, failed, STREAM_WAIT);
    wr_arrival *next = &redials->waiting.items[id];
    *next = *failed;
    next->time_s = now_s + wr_rng_exponential(&wait, settings->after_s);
    next->rng = stream_of(redials, failed, STREAM_STATION);
    next->redials++;
    next->may_redial = wr_redials_allow(redials, settings, next);
    wr_heap_set(&redials->due, id, next->time_s);
    return true;
}

wr_arrival wr_redials_take(wr_redials *redials)
{
    const uint32_t id = wr_heap_first_id(&redials->due);
    wr_heap_remove(&redials->due, id);
    redials->vacant.items[redials->vacant.count++] = id;
    return redials->waiting.items[id];
}
