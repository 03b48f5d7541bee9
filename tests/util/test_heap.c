#include <criterion/criterion.h>

#include "util/heap.h"
#include "util/rng.h"

Test(heap, agrees_with_a_linear_scan_under_random_moves)
{
    enum { IDS = 40 };
    double times[IDS];
    for (int id = 0; id < IDS; id++) {
        times[id] = INFINITY;
    }
    wr_heap heap = {0};
    cr_assert(wr_heap_reserve(&heap, IDS));
    wr_rng rng = wr_rng_seeded(3);
    for (int step = 0; step < 5000; step++) {
        const uint32_t id = wr_rng_below(&rng, IDS);
        if (wr_rng_below(&rng, 3) == 0) {
            times[id] = INFINITY;
            wr_heap_remove(&heap, id);
        } else {
            times[id] = wr_rng_uniform(&rng);
            wr_heap_set(&heap, id, times[id]);
        }
        double earliest = INFINITY;
        for (int other = 0; other < IDS; other++) {
            earliest = fmin(earliest, times[other]);
        }
        cr_assert_eq(wr_heap_first_time(&heap), earliest);
        cr_assert(isinf(earliest) || times[wr_heap_first_id(&heap)] == earliest);
    }
    wr_heap_free(&heap);
}
