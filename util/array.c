#include "util/array.h"

#include <stdint.h>
#include <stdlib.h>
#include <string.h>

enum { SMALLEST_CAPACITY = 16, SMALL_BYTES = 1 << 14 };

void *wr_array_grow(void *items, size_t *capacity, size_t wanted, size_t item_bytes, bool *failed)
{
    /* Growing by an eighth keeps pushes amortised and memory nearly proportional to the count. A
     * small array doubles, since many short trials would otherwise spend their time copying it. */
    const size_t spare = wanted < SMALL_BYTES / item_bytes ? wanted : wanted / 8;
    const size_t grown = wanted + spare + SMALLEST_CAPACITY;
    const bool representable = grown > wanted && grown <= SIZE_MAX / item_bytes;
    unsigned char *moved = representable ? realloc(items, grown * item_bytes) : NULL;
    if (moved == NULL) {
        *failed = true;
        return items;
    }
    memset(moved + *capacity * item_bytes, 0, (grown - *capacity) * item_bytes);
    *capacity = grown;
    return moved;
}
