/* A timer wheel. Ids, from 1, fall due at whole ticks. Near ticks sit in the wheel and cost the
 * same however many ids there are; far ones sit in a heap. */
#ifndef WR_UTIL_TIMER_WHEEL_H
#define WR_UTIL_TIMER_WHEEL_H

#include "util/heap.h"
#include "util/list.h"

#define WR_NEVER INT64_MAX

static inline int64_t wr_earlier(int64_t a, int64_t b)
{
    return a < b ? a : b;
}

/* The wheel grows to this many ticks as it is needed: twice the widest backoff window. */
enum { WR_TIMER_WHEEL_TICKS = 1 << 16 };

/* A zeroed wheel is empty, and starts at tick 0. */
typedef struct {
    int64_t base;       /* the wheel holds the ticks from here on */
    int64_t first_near; /* the earliest of them, unless there are none */
    size_t near_count;
    WR_ARRAY(wr_list) wheel;     /* `count` is 0 or a power of two */
    WR_ARRAY(uint64_t) occupied; /* a bit for each of its slots */
    WR_ARRAY(wr_list_link) links;
    WR_ARRAY(uint32_t) places; /* by id: nowhere, the heap, or the low bits of its tick */
    wr_heap far;
    bool failed; /* memory ran out, and an id was lost */
} wr_timer_wheel;

void wr_timer_wheel_free(wr_timer_wheel *timers);

/* Adds the id or moves it. WR_NEVER takes it out. */
void wr_timer_wheel_set(wr_timer_wheel *timers, uint32_t id, int64_t tick);

/* The earliest tick in the wheel, in the heap, and in either; or WR_NEVER. */
static inline int64_t wr_timer_wheel_next_near(const wr_timer_wheel *timers)
{
    return timers->near_count > 0 ? timers->first_near : WR_NEVER;
}

static inline int64_t wr_timer_wheel_next_far(const wr_timer_wheel *timers)
{
    return timers->far.entries.count > 0 ? (int64_t)wr_heap_first_time(&timers->far) : WR_NEVER;
}

static inline int64_t wr_timer_wheel_next(const wr_timer_wheel *timers)
{
    return wr_earlier(wr_timer_wheel_next_near(timers), wr_timer_wheel_next_far(timers));
}

/* Turns the wheel, so that the ticks that follow `now` count as near. */
static inline void wr_timer_wheel_advance(wr_timer_wheel *timers, int64_t now)
{
    if (now > timers->base) {
        timers->base = wr_earlier(wr_timer_wheel_next_near(timers), now);
    }
}

/* Takes out the earliest id, which must exist. */
uint32_t wr_timer_wheel_pop(wr_timer_wheel *timers);

#endif
