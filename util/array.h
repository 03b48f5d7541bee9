/* Growable arrays. A zeroed one is empty, and one that is emptied keeps its memory, so a steady
 * run stops allocating. A push that finds no memory drops its item and sets `failed`: the owner
 * checks that once per step instead of once per push. */
#ifndef WR_UTIL_ARRAY_H
#define WR_UTIL_ARRAY_H

#include <stdbool.h>
#include <stddef.h>

#define WR_COUNT_OF(fixed_array) (sizeof(fixed_array) / sizeof((fixed_array)[0]))

#define WR_ARRAY(type)                                                                             \
    struct {                                                                                       \
        type *items; /* NOLINT(bugprone-macro-parentheses): a type cannot take them */             \
        size_t count;                                                                              \
        size_t capacity;                                                                           \
        bool failed;                                                                               \
    }

/* True when `array` has room for `wanted` items. New room is zeroed. */
#define WR_RESERVE(array, wanted)                                                                  \
    ((wanted) <= (array).capacity ||                                                               \
     ((array).items = wr_array_grow((array).items, &(array).capacity, (wanted),                    \
                                    sizeof(*(array).items), &(array).failed),                      \
      (wanted) <= (array).capacity))

/* Appends an item; true when it was stored. */
#define WR_PUSH(array, ...)                                                                        \
    (WR_RESERVE(array, (array).count + 1) ? ((array).items[(array).count++] = (__VA_ARGS__), true) \
                                          : false)

/* Behind the macros. Returns `items` as they were, and sets `failed`, when memory runs out. */
__attribute__((cold)) void *wr_array_grow(void *items, size_t *capacity, size_t wanted,
                                          size_t item_bytes, bool *failed);

#endif
