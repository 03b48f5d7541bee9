/* Small integer ids ordered by a time, earliest first. Any id can be moved or taken out. */
#ifndef WR_UTIL_HEAP_H
#define WR_UTIL_HEAP_H

#include <math.h>
#include <stdint.h>

#include "util/array.h"

typedef struct {
    double time;
    uint32_t id;
} wr_heap_entry;

/* A zeroed heap is empty. */
typedef struct {
    WR_ARRAY(wr_heap_entry) entries;
    WR_ARRAY(uint32_t) places; /* by id: its index in `entries` plus one, or 0 */
} wr_heap;

/* Makes room for the ids below `count`, after which setting them cannot fail. */
bool wr_heap_reserve(wr_heap *heap, size_t count);
void wr_heap_free(wr_heap *heap);

/* Adds a reserved id, or moves it. */
void wr_heap_set(wr_heap *heap, uint32_t id, double time);

/* Does nothing if the reserved id is not in the heap. */
void wr_heap_remove(wr_heap *heap, uint32_t id);

/* INFINITY when the heap is empty. */
static inline double wr_heap_first_time(const wr_heap *heap)
{
    return heap->entries.count > 0 ? heap->entries.items[0].time : (double)INFINITY;
}

static inline uint32_t wr_heap_first_id(const wr_heap *heap)
{
    return heap->entries.items[0].id;
}

#endif
