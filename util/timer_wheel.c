/* A timer wheel with a bitmap of occupied slots, and a heap for the timers beyond its reach. */
#include "util/timer_wheel.h"

#include <stdlib.h>

enum { NOWHERE, IN_HEAP, IN_WHEEL, SMALLEST_WHEEL_TICKS = 64 };

void wr_timer_wheel_free(wr_timer_wheel *timers)
{
    free(timers->wheel.items);
    free(timers->occupied.items);
    free(timers->links.items);
    free(timers->places.items);
    wr_heap_free(&timers->far);
}

static size_t slot_of(const wr_timer_wheel *timers, int64_t tick)
{
    return (size_t)tick & (timers->wheel.count - 1);
}

static void flip_occupied(wr_timer_wheel *timers, size_t slot)
{
    timers->occupied.items[slot / 64] ^= UINT64_C(1) << (slot % 64);
}

/* The wheel must hold one. */
static int64_t occupied_from(const wr_timer_wheel *timers, int64_t tick)
{
    for (;; tick = (tick | 63) + 1) {
        const size_t slot = slot_of(timers, tick);
        const uint64_t rest_of_word = timers->occupied.items[slot / 64] >> (slot % 64);
        if (rest_of_word != 0) {
            return tick + __builtin_ctzll(rest_of_word);
        }
    }
}

static void take_out_near(wr_timer_wheel *timers, uint32_t id, size_t slot)
{
    wr_list_remove(&timers->wheel.items[slot], timers->links.items, id);
    timers->near_count--;
    if (timers->wheel.items[slot].first == WR_NO_ID) {
        flip_occupied(timers, slot);
        if (timers->near_count > 0) {
            timers->first_near = occupied_from(timers, timers->first_near);
        }
    }
}

static inline void take_out(wr_timer_wheel *timers, uint32_t id)
{
    const uint32_t place = timers->places.items[id];
    timers->places.items[id] = NOWHERE;
    if (place == IN_HEAP) {
        wr_heap_remove(&timers->far, id);
    } else if (place != NOWHERE) {
        take_out_near(timers, id, slot_of(timers, place - IN_WHEEL));
    }
}

static bool double_wheel(wr_timer_wheel *timers)
{
    const size_t old_ticks = timers->wheel.count;
    const size_t ticks = old_ticks > 0 ? 2 * old_ticks : SMALLEST_WHEEL_TICKS;
    if (!WR_RESERVE(timers->wheel, ticks) || !WR_RESERVE(timers->occupied, ticks / 64)) {
        return false;
    }
    timers->wheel.count = ticks;
    for (size_t i = 0; timers->near_count > 0 && i < old_ticks; i++) {
        const size_t slot = slot_of(timers, timers->base + (int64_t)i);
        if (slot >= old_ticks && timers->wheel.items[slot - old_ticks].first != WR_NO_ID) {
            timers->wheel.items[slot] = timers->wheel.items[slot - old_ticks];
            timers->wheel.items[slot - old_ticks] = (wr_list){0};
            flip_occupied(timers, slot);
            flip_occupied(timers, slot - old_ticks);
        }
    }
    return true;
}

static bool put_near(wr_timer_wheel *timers, uint32_t id, int64_t tick)
{
    while ((size_t)(tick - timers->base) >= timers->wheel.count) {
        if (!double_wheel(timers)) {
            return false;
        }
    }
    if (!WR_RESERVE(timers->links, (size_t)id + 1)) {
        return false;
    }
    const size_t slot = slot_of(timers, tick);
    if (timers->wheel.items[slot].first == WR_NO_ID) {
        flip_occupied(timers, slot);
    }
    wr_list_append(&timers->wheel.items[slot], timers->links.items, id);
    if (timers->near_count++ == 0 || tick < timers->first_near) {
        timers->first_near = tick;
    }
    timers->places.items[id] = IN_WHEEL + (uint32_t)(tick % WR_TIMER_WHEEL_TICKS);
    return true;
}

static bool put_far(wr_timer_wheel *timers, uint32_t id, int64_t tick)
{
    if (!wr_heap_reserve(&timers->far, (size_t)id + 1)) {
        return false;
    }
    wr_heap_set(&timers->far, id, (double)tick);
    timers->places.items[id] = IN_HEAP;
    return true;
}

void wr_timer_wheel_set(wr_timer_wheel *timers, uint32_t id, int64_t tick)
{
    if (id < timers->places.capacity) {
        take_out(timers, id);
    }
    if (tick == WR_NEVER) {
        return;
    }
    const bool near = tick >= timers->base && tick - timers->base < WR_TIMER_WHEEL_TICKS;
    if (!WR_RESERVE(timers->places, (size_t)id + 1) ||
        !(near ? put_near(timers, id, tick) : put_far(timers, id, tick))) {
        timers->failed = true;
    }
}

uint32_t wr_timer_wheel_pop(wr_timer_wheel *timers)
{
    const int64_t near = wr_timer_wheel_next_near(timers);
    const uint32_t id = near <= wr_timer_wheel_next_far(timers)
                            ? timers->wheel.items[slot_of(timers, near)].first
                            : wr_heap_first_id(&timers->far);
    take_out(timers, id);
    return id;
}
