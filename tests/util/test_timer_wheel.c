#include <criterion/criterion.h>
#include <stdlib.h>

#include "util/rng.h"
#include "util/timer_wheel.h"

enum { IDS = 60 };

static int64_t earliest(const int64_t due[IDS])
{
    int64_t first = WR_NEVER;
    for (int id = 1; id < IDS; id++) {
        first = wr_earlier(first, due[id]);
    }
    return first;
}

/* The spans reach from the next tick to several turns of the wheel. */
Test(timer_wheel, agrees_with_a_plain_array)
{
    wr_timer_wheel *timers = calloc(1, sizeof *timers);
    wr_rng rng = wr_rng_seeded(1);
    int64_t due[IDS];
    for (int id = 0; id < IDS; id++) {
        due[id] = WR_NEVER;
    }
    int64_t now = 0;
    for (int step = 0; step < 40000; step++) {
        const uint32_t action = wr_rng_below(&rng, 8);
        uint32_t id = 1 + wr_rng_below(&rng, IDS - 1);
        if (action < 5) {
            due[id] =
                action == 0
                    ? WR_NEVER
                    : now + wr_rng_below(&rng, 2U << wr_rng_below(&rng, 1 + (uint32_t)step / 2200));
            wr_timer_wheel_set(timers, id, due[id]);
        } else if (earliest(due) != WR_NEVER) {
            now = earliest(due);
            wr_timer_wheel_advance(timers, now);
            id = wr_timer_wheel_pop(timers);
            cr_assert_eq(due[id], now);
            due[id] = WR_NEVER;
        }
        if (wr_timer_wheel_next(timers) != earliest(due)) {
            cr_assert_fail("step %d", step);
        }
    }
    cr_expect_gt(now, INT64_C(10) * WR_TIMER_WHEEL_TICKS);
    wr_timer_wheel_free(timers);
    free(timers);
}
