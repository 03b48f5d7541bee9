#include "util/calendar.h"

#include <stdlib.h>

enum { NOWHERE, IN_HEAP, IN_FIRST_SLOT, SLOT_MASK = WR_CALENDAR_WHEEL_TICKS - 1 };

void wr_calendar_free(wr_calendar *calendar)
{
    free(calendar->links.items);
    free(calendar->places.items);
    wr_heap_free(&calendar->far);
}

static void take_out(wr_calendar *calendar, uint32_t id)
{
    const uint32_t place = calendar->places.items[id];
    calendar->places.items[id] = NOWHERE;
    if (place == IN_HEAP) {
        wr_heap_remove(&calendar->far, id);
    } else if (place != NOWHERE) {
        const uint32_t slot = place - IN_FIRST_SLOT;
        wr_list_remove(&calendar->wheel[slot], calendar->links.items, id);
        if (calendar->wheel[slot].first == WR_NO_ID) {
            calendar->occupied[slot / 64] &= ~(UINT64_C(1) << (slot % 64));
            calendar->occupied_words &=
                ~((uint64_t)(calendar->occupied[slot / 64] == 0) << (slot / 64));
        }
    }
}

static bool put_near(wr_calendar *calendar, uint32_t id, int64_t tick)
{
    if (!WR_RESERVE(calendar->links, (size_t)id + 1)) {
        return false;
    }
    const uint32_t slot = (uint32_t)tick & SLOT_MASK;
    wr_list_append(&calendar->wheel[slot], calendar->links.items, id);
    calendar->occupied[slot / 64] |= UINT64_C(1) << (slot % 64);
    calendar->occupied_words |= UINT64_C(1) << (slot / 64);
    calendar->places.items[id] = (uint16_t)(IN_FIRST_SLOT + slot);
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
    if (calendar->occupied_words == 0) {
        return WR_NEVER;
    }
    const uint32_t start = (uint32_t)calendar->base & SLOT_MASK;
    const uint64_t rest_of_word = calendar->occupied[start / 64] >> (start % 64);
    if (rest_of_word != 0) {
        return calendar->base + __builtin_ctzll(rest_of_word);
    }
    const uint64_t later_words = calendar->occupied_words & (~UINT64_C(1) << (start / 64));
    const int word = __builtin_ctzll(later_words != 0 ? later_words : calendar->occupied_words);
    const uint32_t slot = (uint32_t)(64 * word + __builtin_ctzll(calendar->occupied[word]));
    return calendar->base + ((slot - start) & SLOT_MASK);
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
    const uint32_t id = near <= next_far(calendar) ? calendar->wheel[near & SLOT_MASK].first
                                                   : wr_heap_first_id(&calendar->far);
    take_out(calendar, id);
    return id;
}
