/* Each invariant of the admission adapter, broken on purpose. */
#include <criterion/criterion.h>
#include <stdlib.h>

#include "admission/core.h"
#include "bs/admission_adapter.h"
#include "tests/support/shell.h"

static wr_admission_adapter adapter;
static wr_events events;

static void request_at(double now_s)
{
    wr_admission_adapter_request(&adapter, now_s, &(wr_call_request){.call_class = WR_CLASS_PUBLIC},
                                 1);
}

/* A cell of one channel, which call 1 has held since 5 s. */
static void open_full_cell(void)
{
    wr_admission_adapter_config config = {.admission = wr_admission_defaults()};
    config.admission.channels = 1;
    cr_assert(
        wr_admission_adapter_open(&adapter, &config, wr_rng_seeded(1), &events, &(wr_error){0}));
    request_at(5);
    cr_assert(wr_admission_adapter_check(&adapter, &(wr_error){0}));
}

static void close_cell(void)
{
    wr_admission_adapter_close(&adapter);
    free(events.items);
}

TestSuite(admission_adapter, .init = open_full_cell, .fini = close_cell);

static void expect_failure(const char *cause)
{
    wr_error error;
    cr_assert_not(wr_admission_adapter_check(&adapter, &error));
    cr_expect_eq(error.status, WR_FAILED);
    expect_contains(error.message, cause);
}

Test(admission_adapter, time_never_goes_back)
{
    request_at(4);
    expect_failure("went back");
}

Test(admission_adapter, a_call_ends_once)
{
    wr_admission_adapter_release(&adapter, 6, 1);
    cr_assert(wr_admission_adapter_check(&adapter, &(wr_error){0}));
    wr_admission_adapter_release(&adapter, 7, 1);
    expect_failure("already ended");
}

Test(admission_adapter, busy_channels_stay_within_capacity)
{
    adapter.core->free_channels++;
    request_at(6);
    expect_failure("channels given out");
}

Test(admission_adapter, the_cores_own_count_of_channels_is_checked_too)
{
    adapter.core->free_channels++;
    wr_admission_adapter_release(&adapter, 6, 1);
    expect_failure("capacity");
}
