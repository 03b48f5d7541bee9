/* Memory for objects that hold vectors. */
#ifndef WR_UTIL_ALIGNED_H
#define WR_UTIL_ALIGNED_H

#include <stdlib.h>

enum { WR_CACHE_LINE_BYTES = 64 };

/* Not zeroed, so scratch space that is never used costs nothing. Release it with free(). */
static inline void *wr_aligned_alloc(size_t bytes)
{
    const size_t lines = (bytes + WR_CACHE_LINE_BYTES - 1) / WR_CACHE_LINE_BYTES;
    return aligned_alloc(WR_CACHE_LINE_BYTES, lines * WR_CACHE_LINE_BYTES);
}

#endif
