/* An indexed binary min-heap. */
#include "util/heap.h"

#include <stdlib.h>

bool wr_heap_reserve(wr_heap *heap, size_t count)
{
    return WR_RESERVE(heap->entries, count) && WR_RESERVE(heap->places, count);
}

void wr_heap_free(wr_heap *heap)
{
    free(heap->entries.items);
    free(heap->places.items);
    *heap = (wr_heap){0};
}

static void put(wr_heap *heap, size_t index, wr_heap_entry entry)
{
    heap->entries.items[index] = entry;
    heap->places.items[entry.id] = (uint32_t)index + 1;
}

/* Moves the hole at `index` up or down until `entry` belongs in it. */
static void settle(wr_heap *heap, size_t index, wr_heap_entry entry)
{
    const wr_heap_entry *entries = heap->entries.items;
    const size_t count = heap->entries.count;
    while (index > 0 && entry.time < entries[(index - 1) / 2].time) {
        put(heap, index, entries[(index - 1) / 2]);
        index = (index - 1) / 2;
    }
    for (size_t child = 2 * index + 1; child < count; child = 2 * index + 1) {
        if (child + 1 < count) {
            child += entries[child + 1].time < entries[child].time;
        }
        if (entries[child].time >= entry.time) {
            break;
        }
        put(heap, index, entries[child]);
        index = child;
    }
    put(heap, index, entry);
}

void wr_heap_set(wr_heap *heap, uint32_t id, double time)
{
    const uint32_t place = heap->places.items[id];
    const size_t index = place > 0 ? place - 1 : heap->entries.count++;
    settle(heap, index, (wr_heap_entry){time, id});
}

void wr_heap_remove(wr_heap *heap, uint32_t id)
{
    const uint32_t place = heap->places.items[id];
    if (place == 0) {
        return;
    }
    heap->places.items[id] = 0;
    const wr_heap_entry last = heap->entries.items[--heap->entries.count];
    if (last.id != id) {
        settle(heap, place - 1, last);
    }
}
