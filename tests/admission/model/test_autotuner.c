#include <criterion/criterion.h>

#include "tests/admission/cases.h"
#include "util/rng.h"

typedef struct {
    wr_autotuner *tuner;
    wr_rng rng;
    double now_s;
} feeder;

static feeder feeder_for(wr_admission_config config)
{
    wr_error error;
    wr_autotuner *tuner =
        wr_autotuner_create(&config, &(wr_autotuner_config){.hold_s = {100, 100, 100}}, &error);
    cr_assert_not_null(tuner, "%s", error.message);
    return (feeder){.tuner = tuner, .rng = wr_rng_seeded(1), .now_s = 5000};
}

/* With 6 handoff and 60 public calls a minute. Returns how often the value changed. */
static int feed(feeder *self, uint32_t emergency_per_minute, double minutes)
{
    const uint32_t per_minute = emergency_per_minute + 6 + 60;
    const double end_s = self->now_s + 60 * minutes;
    int counts[WR_AUTOTUNE_FAILED + 1] = {0};
    while (self->now_s < end_s) {
        self->now_s += wr_rng_exponential(&self->rng, 60.0 / per_minute);
        const uint32_t lot = wr_rng_below(&self->rng, per_minute);
        const wr_class call_class =
            (wr_class)((lot >= emergency_per_minute) + (lot >= emergency_per_minute + 6));
        wr_error error;
        counts[wr_autotuner_arrive(self->tuner, self->now_s, call_class, &error)]++;
    }
    cr_assert_eq(counts[WR_AUTOTUNE_FAILED], 0);
    return counts[WR_AUTOTUNE_CHANGED];
}

Test(admission_autotuner, the_threshold_follows_a_surge_and_its_end)
{
    feeder self = feeder_for(threshold_case(1, 5).config);
    cr_expect_eq(wr_autotuner_value(self.tuner), 13);
    cr_expect_gt(feed(&self, 6, 120), 0);
    cr_expect_eq(wr_autotuner_value(self.tuner), 50);
    feed(&self, 48, 4);
    cr_expect_eq(wr_autotuner_value(self.tuner), 12);
    feed(&self, 3, 10);
    cr_expect_eq(wr_autotuner_value(self.tuner), 50);
    wr_autotuner_destroy(self.tuner);
}

Test(admission_autotuner, the_share_settles_on_the_tuned_value)
{
    feeder self = feeder_for(probabilistic_case(60).config);
    feed(&self, 48, 600);
    cr_expect_lt(feed(&self, 48, 600), 10);
    cr_expect_float_eq(wr_autotuner_value(self.tuner), 0.2221, 0.015);
    wr_autotuner_destroy(self.tuner);
}

Test(admission_autotuner, refuses_a_policy_with_no_such_parameter)
{
    const wr_admission_config config = deadline_case().config;
    wr_error error;
    cr_expect_null(wr_autotuner_create(&config, &(wr_autotuner_config){0}, &error));
    cr_expect_eq(error.status, WR_BAD_INPUT);
}
