#include <criterion/criterion.h>
#include <math.h>

#include "util/array.h"
#include "util/rng.h"
#include "util/units.h"

Test(units, quantities_come_in_base_units)
{
    static const struct {
        const char *text;
        wr_dimension dimension;
        double value;
    } CASES[] = {
        {"60ms", WR_SECONDS, 0.06},      {"100 s", WR_SECONDS, 100},
        {"1e+3H", WR_SECONDS, 3.6e6},    {"0", WR_SECONDS, 0},
        {"15/min", WR_PER_SECOND, 0.25}, {"2km", WR_METRES, 2000},
        {"-6dB", WR_DECIBELS, -6},       {"8.75mhz", WR_HERTZ, 8.75e6},
        {"25%", WR_SHARE, 0.25},         {".25", WR_SHARE, 0.25},
        {"013", WR_PLAIN, 13},           {"36km/h", WR_METRES_PER_SECOND, 10},
    };
    for (size_t i = 0; i < WR_COUNT_OF(CASES); i++) {
        double value = NAN;
        cr_expect(wr_quantity_parse(CASES[i].text, CASES[i].dimension, &value));
        cr_expect_eq(value, CASES[i].value, "%s", CASES[i].text);
    }
}

Test(units, a_time_needs_a_finite_decimal_number_and_a_unit_of_time)
{
    static const char *const BAD[] = {"",     "60",   "s",      "2km",  "nans",
                                      "infs", "0x1s", "1e999s", "1,5s", "1s2"};
    for (size_t i = 0; i < WR_COUNT_OF(BAD); i++) {
        cr_expect_not(wr_quantity_parse(BAD[i], WR_SECONDS, &(double){0}), "%s", BAD[i]);
    }
}

Test(units, formatting_is_short_and_loses_nothing)
{
    cr_expect_str_eq(wr_quantity_format(0.06, WR_SECONDS).text, "60ms");
    cr_expect_str_eq(wr_quantity_format(0.25, WR_SHARE).text, "25%");
    wr_rng rng = wr_rng_seeded(3);
    for (int i = 0; i < 800; i++) {
        const wr_dimension dimension = (wr_dimension)(i % (WR_SHARE + 1));
        const double value = exp(wr_rng_within(&rng, 20));
        double back = 0;
        wr_quantity_parse(wr_quantity_format(value, dimension).text, dimension, &back);
        cr_assert_eq(back, value);
    }
}
