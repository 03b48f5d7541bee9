#include <criterion/criterion.h>
#include <stdlib.h>

#include "util/calendar.h"
#include "util/rng.h"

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
Test(calendar, agrees_with_a_plain_array)
{
    wr_calendar *calendar = calloc(1, sizeof *calendar);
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
            wr_calendar_set(calendar, id, due[id]);
        } else if (earliest(due) != WR_NEVER) {
            now = earliest(due);
            wr_calendar_advance(calendar, now);
            id = wr_calendar_pop(calendar);
            cr_assert_eq(due[id], now);
            due[id] = WR_NEVER;
        }
        if (wr_calendar_next(calendar) != earliest(due)) {
            cr_assert_fail("step %d", step);
        }
    }
    cr_expect_gt(now, INT64_C(10) * WR_CALENDAR_WHEEL_TICKS);
    wr_calendar_free(calendar);
    free(calendar);
}
