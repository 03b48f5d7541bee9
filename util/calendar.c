#include "util/calendar.h"

#include <stdlib.h>

enum { NOWHERE, IN_HEAP, IN_WHEEL, SMALLEST_WHEEL_TICKS = 64 };

void wr_calendar_free(wr_calendar *calendar)
{
    free(calendar->wheel.items);
    free(calendar->occupied.items);
    free(calendar->links.items);
    free(calendar->places.items);
    wr_heap_free(&calendar->far);
}

static size_t slot_of(const wr_calendar *calendar, int64_t tick)
{
    return (size_t)tick & (calendar->wheel.count - 1);
}

static void flip_occupied(wr_calendar *calendar, size_t slot)
{
    calendar->occupied.items[slot / 64] ^= UINT64_C(1) << (slot % 64);
}

/* The wheel must hold one. */
static int64_t occupied_from(const wr_calendar *calendar, int64_t tick)
{
    for (;; tick = (tick | 63) + 1) {
        const size_t slot = slot_of(calendar, tick);
        const uint64_t rest_of_word = calendar->occupied.items[slot / 64] >> (slot % 64);
        if (rest_of_word != 0) {
            return tick + __builtin_ctzll(rest_of_word);
        }
    }
}

static void take_out_near(wr_calendar *calendar, uint32_t id, size_t slot)
{
    wr_list_remove(&calendar->wheel.items[slot], calendar->links.items, id);
    calendar->near_count--;
    if (calendar->wheel.items[slot].first == WR_NO_ID) {
        flip_occupied(calendar, slot);
        if (calendar->near_count > 0) {
            calendar->first_near = occupied_from(calendar, calendar->first_near);
        }
    }
}

static void take_out(wr_calendar *calendar, uint32_t id)
{
    const uint32_t place = calendar->places.items[id];
    calendar->places.items[id] = NOWHERE;
    if (place == IN_HEAP) {
        wr_heap_remove(&calendar->far, id);
    } else if (place != NOWHERE) {
        take_out_near(calendar, id, slot_of(calendar, place - IN_WHEEL));
    }
}

static bool double_wheel(wr_calendar *calendar)
{
    const size_t old_ticks = calendar->wheel.count;
    const size_t ticks = old_ticks > 0 ? 2 * old_ticks : SMALLEST_WHEEL_TICKS;
    if (!WR_RESERVE(calendar->wheel, ticks) || !WR_RESERVE(calendar->occupied, ticks / 64)) {
        return false;
    }
    calendar->wheel.count = ticks;
    for (size_t i = 0; calendar->near_count > 0 && i < old_ticks; i++) {
        const size_t slot = slot_of(calendar, calendar->base + (int64_t)i);
        if (slot >= old_ticks && calendar->wheel.items[slot - old_ticks].first != WR_NO_ID) {
            calendar->wheel.items[slot] = calendar->wheel.items[slot - old_ticks];
            calendar->wheel.items[slot - old_ticks] = (wr_list){0};
            flip_occupied(calendar, slot);
            flip_occupied(calendar, slot - old_ticks);
        }
    }
    return true;
}

static bool put_near(wr_calendar *calendar, uint32_t id, int64_t tick)
{
    while ((size_t)(tick - calendar->base) >= calendar->wheel.count) {
        if (!double_wheel(calendar)) {
            return false;
        }
    }
    if (!WR_RESERVE(calendar->links, (size_t)id + 1)) {
        return false;
    }
    const size_t slot = slot_of(calendar, tick);
    if (calendar->wheel.items[slot].first == WR_NO_ID) {
        flip_occupied(calendar, slot);
    }
    wr_list_append(&calendar->wheel.items[slot], calendar->links.items, id);
    if (calendar->near_count++ == 0 || tick < calendar->first_near) {
        calendar->first_near = tick;
    }
    calendar->places.items[id] = IN_WHEEL + (uint32_t)(tick % WR_CALENDAR_WHEEL_TICKS);
    return true;
}

static bool put_far(wr_calendar *calendar, uint32_t id, int64_t tick)
{
    if (!wr_heap_reserve(&calendar->far, (size_t)id + 1)) {
        return false;
    }
    wr_heap_set(&calendar->far, id, (double)tick);
    calendar->places.items[id] = IN_HEAP;
    return true;
}

void wr_calendar_set(wr_calendar *calendar, uint32_t id, int64_t tick)
{
    if (id < calendar->places.capacity) {
        take_out(calendar, id);
    }
    if (tick == WR_NEVER) {
        return;
    }
    const bool near = tick >= calendar->base && tick - calendar->base < WR_CALENDAR_WHEEL_TICKS;
    if (!WR_RESERVE(calendar->places, (size_t)id + 1) ||
        !(near ? put_near(calendar, id, tick) : put_far(calendar, id, tick))) {
        calendar->failed = true;
    }
}

static int64_t next_near(const wr_calendar *calendar)
{
    return calendar->near_count > 0 ? calendar->first_near : WR_NEVER;
}

static int64_t next_far(const wr_calendar *calendar)
{
    return calendar->far.entries.count > 0 ? (int64_t)wr_heap_first_time(&calendar->far) : WR_NEVER;
}

int64_t wr_calendar_next(const wr_calendar *calendar)
{
    return wr_earlier(next_near(calendar), next_far(calendar));
}

void wr_calendar_advance(wr_calendar *calendar, int64_t now)
{
    if (now > calendar->base) {
        calendar->base = wr_earlier(next_near(calendar), now);
    }
}

uint32_t wr_calendar_pop(wr_calendar *calendar)
{
    const int64_t near = next_near(calendar);
    const uint32_t id = near <= next_far(calendar)
                            ? calendar->wheel.items[slot_of(calendar, near)].first
                            : wr_heap_first_id(&calendar->far);
    take_out(calendar, id);
    return id;
}
