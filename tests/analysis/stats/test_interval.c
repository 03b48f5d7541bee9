#include <math.h>
#include <string.h>

#include "analysis/stats/cohort.h"
#include "tests/support/crowd.h"
#include "util/array.h"
#include "util/rng.h"

TestSuite(interval, .init = enter_with_small_quarantine, .fini = shell_leave);

/* Units of one member each, so that the members are independent. */
static wr_moments single_members(int hits, int members)
{
    wr_moments moments = {0};
    for (int i = 0; i < members; i++) {
        wr_moments_add(&moments, i < hits, 1);
    }
    return moments;
}

/* From the usual closed form of the score interval with a continuity correction. Student's t widens
 * ours a little. */
Test(interval, independent_members_give_wilsons_interval)
{
    static const double CASES[][4] = {
        {81, 263, 0.2535, 0.3682}, {15, 148, 0.0598, 0.1644}, {0, 20, 0, 0.2005}};
    for (size_t i = 0; i < WR_COUNT_OF(CASES); i++) {
        const wr_moments moments = single_members((int)CASES[i][0], (int)CASES[i][1]);
        const wr_bounds bounds = wr_ratio_bounds(&moments, WR_RATIO_PROPORTION, 0, 1);
        cr_expect_float_eq(bounds.low, CASES[i][2], 1e-3);
        cr_expect_float_eq(bounds.high, CASES[i][3], 1e-3);
    }
}

/* The exact Poisson limit for a count of 0 is -ln 0.025. */
Test(interval, an_event_never_seen_has_poissons_limit)
{
    const wr_moments moments = single_members(0, 1000);
    const wr_bounds bounds = wr_ratio_bounds(&moments, WR_RATIO_RATE, 0, 1);
    cr_expect_eq(bounds.low, 0);
    cr_expect_float_eq(1000 * bounds.high, -log(0.025), 0.03);
}

Test(interval, bounds_hold_the_value_and_stay_in_range)
{
    wr_rng rng = wr_rng_seeded(1);
    for (int turn = 0; turn < 4000; turn++) {
        const double chance = pow(wr_rng_uniform(&rng), turn % 2 ? 0.02 : 12);
        wr_moments moments = {0};
        for (uint32_t unit = 0, units = 2 + wr_rng_below(&rng, 9); unit < units; unit++) {
            const double members = 1 + wr_rng_below(&rng, 300);
            wr_moments_add(&moments, round(members * pow(chance, 2 * wr_rng_uniform(&rng))),
                           members);
        }
        const wr_ratio_kind kind = (wr_ratio_kind)(turn / 2 % 3);
        const wr_bounds bounds = wr_ratio_bounds(&moments, kind, 0, 2);
        const double value = moments.n / moments.d;
        cr_assert(bounds.low >= 0 && bounds.low <= value + 1e-12 && value <= bounds.high + 1e-12);
        cr_assert(bounds.high > 0 && (kind == WR_RATIO_RATE || bounds.high <= 1));
    }
}

static double erlang_b(double erlangs, int channels)
{
    double loss = 1;
    for (int n = 1; n <= channels; n++) {
        loss = erlangs * loss / (n + erlangs * loss);
    }
    return loss;
}

typedef struct {
    double share;      /* of 200 seeds, whose bounds hold the truth */
    double mean_width; /* so that useless bounds do not pass */
} coverage;

static coverage coverage_of(const char *settings, const char *path, double truth)
{
    const char *counted =
        shell("wirange sweep c.conf --vary seed=1..200 %s | awk -F, '"
              "NR == 1 { while ($++c != \"low95.%s\"); next }"
              "{ held += $c != \"\" && $c <= %.12g && %.12g <= $(c + 1); width += $(c + 1) - $c }"
              "END { print held / (NR - 1), width / (NR - 1) }'",
              settings, path, truth, truth);
    char *rest = NULL;
    const double share = strtod(counted, &rest);
    return (coverage){share, strtod(rest, NULL)};
}

static void expect_erlang_b_covered(const char *settings, double widest)
{
    /* Four erlangs lose 0.2, 6e-4 and 1.5e-5 on these. */
    static const int CHANNELS[] = {5, 12, 15};
    write_file("c.conf", "phy = none  warmup = 5s  stations a { rate = 4/s  hold = 1s }");
    for (size_t i = 0; i < WR_COUNT_OF(CHANNELS); i++) {
        char all[128];
        snprintf(all, sizeof all, "%s --set admission.channels=%d", settings, CHANNELS[i]);
        const coverage found = coverage_of(all, "admission.public.loss", erlang_b(4, CHANNELS[i]));
        cr_expect_geq(found.share, 0.9, "%s: %g", all, found.share);
        cr_expect_lt(found.mean_width, i == 0 ? widest : widest / 5, "%s", all);
    }
}

Test(interval, batches_cover_erlang_b_however_rare_a_loss_is)
{
    expect_erlang_b_covered("--set duration=405s", 0.08);
}

Test(interval, trials_cover_erlang_b_however_rare_a_loss_is)
{
    expect_erlang_b_covered("--set duration=85s --trials 5", 0.11);
}

Test(interval, a_loss_never_seen_has_an_upper_bound_above_the_truth)
{
    write_file("c.conf", "phy = none  duration = 20h  warmup = 1h  admission { channels = 24 }\n"
                         "stations a { rate = 0.1/s  hold = 100s }");
    const char *json = shell("wirange run c.conf --json --set admission.channels=30");
    cr_expect_eq(json_number(json, "admission.public.loss"), 0);
    cr_expect_eq(json_number(json, "low95.admission.public.loss"), 0);
    cr_expect_gt(json_number(json, "high95.admission.public.loss"), erlang_b(10, 24));
    cr_expect_eq(json_number(json, "high95.admission.public.success"), 1);
}

/* In an M/M/1 queue at a load of 2/3, a wait passes t with probability 2/3 exp(-t / 3 mean). */
Test(interval, percentiles_cover_the_waits_of_a_single_server)
{
    write_file("c.conf", "phy = none  warmup = 10s  duration = 110s  trials = 10\n"
                         "stations a { rate = 2/s  hold = 0.333333333s }\n"
                         "admission { policy = threshold  channels = 1\n"
                         "            queue public { length = 1000  patience = inf } }");
    const coverage median = coverage_of("", "outcome.public.setup_ms.p50", 1000 * log(4 / 3.0));
    cr_expect_geq(median.share, 0.9, "%g", median.share);
    cr_expect_lt(median.mean_width, 400);
}
