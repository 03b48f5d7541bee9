/* The shapes of arrivals, against their distribution functions in closed form. */
#include "emu/traffic.h"
#include "tests/support/scenarios.h"

typedef WR_ARRAY(double) times;

static times arrival_times(const char *group, uint32_t trial)
{
    char text[256];
    snprintf(text, sizeof text, "phy = ideal  stations a { %s }", group);
    wr_scenario scenario = scenario_of(text);
    wr_traffic traffic;
    cr_assert(wr_traffic_open(&traffic, &scenario, trial, &(wr_error){0}));
    times found = {0};
    for (double last_s = 0; isfinite(wr_traffic_next_s(&traffic));) {
        const double time_s = wr_traffic_take(&traffic).time_s;
        if (time_s < last_s || !WR_PUSH(found, time_s)) {
            cr_assert_fail("%s: %g s follows %g s", group, time_s, last_s);
        }
        last_s = time_s;
    }
    wr_traffic_close(&traffic);
    wr_scenario_free(&scenario);
    return found;
}

/* Kolmogorov's statistic, which chance takes above 1.95 once in a thousand times. */
static void expect_law(const char *group, double (*share_by)(double), double count, double slack)
{
    const times found = arrival_times(group, 0);
    double distance = 0;
    for (size_t i = 0; i < found.count; i++) {
        const double seen = ((double)i + 0.5) / (double)found.count;
        distance = fmax(distance, fabs(share_by(found.items[i]) - seen));
    }
    cr_expect_leq(fabs((double)found.count - count), slack, "%s: %zu came", group, found.count);
    cr_expect_lt(distance * sqrt(count), 1.95, "%s: off by %g", group, distance);
    free(found.items);
}

static double uniform_from_2_to_6(double time_s)
{
    return (time_s - 2) / 4;
}

/* The third of six uniform draws. */
static double beta_3_4(double time_s)
{
    const double x = time_s / 10;
    return 1 - pow(1 - x, 6) - 6 * x * pow(1 - x, 5) - 15 * x * x * pow(1 - x, 4);
}

static double arcsine(double time_s)
{
    return 2 / M_PI * asin(sqrt(time_s / 10));
}

static double beta_1000_1(double time_s)
{
    return pow(time_s / 10, 1000);
}

static double beta_tenth_1(double time_s)
{
    return pow(time_s / 10, 0.1);
}

/* At these shapes the normal law is right to 0.0002. */
static double beta_1000_1000(double time_s)
{
    return erfc((0.5 - time_s / 10) * sqrt(4 * 2001 / 2.0)) / 2;
}

Test(arrivals, a_count_follows_its_law)
{
#define BETA(a, b) "count = 20000  stop = 10s  arrival_law = beta  beta_a = " #a " beta_b = " #b
    expect_law("count = 20000  start = 2s  stop = 6s", uniform_from_2_to_6, 20000, 0);
    expect_law(BETA(3, 4), beta_3_4, 20000, 0);
    expect_law(BETA(0.5, 0.5), arcsine, 20000, 0);
    expect_law(BETA(1000, 1), beta_1000_1, 20000, 0);
    expect_law(BETA(1000, 1000), beta_1000_1000, 20000, 0);
    const times late = arrival_times(BETA(1, 0.1), 0);
    cr_expect(late.count == 20000 && late.items[19999] < 10);
    free(late.items);
    expect_law("count = 200  stop = 10s  arrival_law = beta  beta_a = 0.1  beta_b = 1",
               beta_tenth_1, 200, 0);
}

/* The k-th of n uniform draws has the mean k / (n + 1). */
Test(arrivals, a_count_is_drawn_anew_in_each_trial)
{
    enum { TRIALS = 600 };
    double means_s[3] = {0};
    for (uint32_t trial = 0; trial < TRIALS; trial++) {
        const times found = arrival_times("count = 3  stop = 4s", trial);
        for (size_t k = 0; k < 3; k++) {
            means_s[k] += found.items[k] / TRIALS;
        }
        free(found.items);
    }
    for (int k = 0; k < 3; k++) {
        cr_expect_float_eq(means_s[k], k + 1, 0.12);
    }
}

/* From 1 s: 2 until 2 s, up to 10 at 4 s, a gap until 5 s, and from 6 down to 0 at 7 s. */
static double ramp_share(double t)
{
    const double rise = fmin(fmax(t - 2, 0), 2);
    const double fall = fmax(t - 5, 0);
    return (2 * (fmin(t, 2) - 1) + 2 * rise + 2 * rise * rise + 6 * fall - 1.5 * fall * fall) / 20;
}

Test(arrivals, a_profile_multiplies_the_rate)
{
    expect_law("rate = 2000/s  start = 1s  profile = \"2s:2, 4s:10, 4s:0, 5 s : 0, 5s:6, 7s:0\"",
               ramp_share, 40000, 4 * 200);
    expect_law("rate = 100/s  start = 2s  stop = 6s  profile = \"0:1, 1s:50\"", uniform_from_2_to_6,
               20000, 4 * 141);
}

/* The area is t^2 up to 4 s, and then grows by 8u - u^2 in u seconds, to 32 in all. */
Test(arrivals, a_long_gap_follows_the_slope_of_a_profile)
{
    wr_rate_profile profile = {0};
    cr_assert(wr_rate_profile_parse(&profile, "0s:0, 4s:8, 8s:0", &(wr_error){0}));
    size_t segment = 0;
    cr_expect_float_eq(wr_rate_profile_advance(&profile, &segment, 0, 9), 3, 1e-12);
    cr_expect_float_eq(wr_rate_profile_advance(&profile, &segment, 3, 7 + 12), 6, 1e-12);
    cr_expect(isinf(wr_rate_profile_advance(&profile, &segment, 6, 4.1)));
    cr_expect_float_eq(wr_rate_profile_over(&profile, 1, INFINITY).area_s, 31, 1e-12);
    wr_rate_profile_free(&profile);
}

Test(arrivals, a_profile_that_was_set_on_several_lines_is_stored_on_one)
{
    const wr_scenario_source source = {.text = "stations a { rate = 1/s  stop = 1s }",
                                       .changes =
                                           (const char *[]){"stations.a.profile=0s:1,\n1s:2"},
                                       .change_count = 1};
    wr_scenario scenario;
    wr_error error;
    cr_assert(wr_scenario_load(&scenario, &source, &error), "%s", error.message);
    char *text = wr_scenario_text(&scenario);
    cr_expect_not_null(strstr(text, "profile = \"0s:1, 1s:2\"\n"));
    free(text);
    wr_scenario_free(&scenario);
}
