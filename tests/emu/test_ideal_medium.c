/* The two settings that the massive-access benchmark needs. */
#include <math.h>

#include "tests/support/crowd.h"

TestSuite(ideal_medium, .init = enter_with_small_quarantine, .fini = shell_leave);

/* Stations come one at a time, and all n of a station's tries fail with exp(-n (n + 1) / 2). */
Test(ideal_medium, a_lone_code_is_missed_on_try_i_with_exp_of_minus_i)
{
    enum { STATIONS = 10000 };
    write_file("s.conf", "phy = ideal  ranging { ideal_detection = ramp }\n"
                         "stations a { per_frame = 1  frames = 10000 }\n");
    for (int tries = 1; tries <= 3; tries++) {
        const char *json = shell("wirange run s.conf --json --set ranging.retries=%d", tries - 1);
        const double expected = STATIONS * exp(-tries * (tries + 1) / 2.0);
        cr_expect_float_eq(json_number(json, "ranging.public.gave_up"), expected,
                           4 * sqrt(expected));
    }
}

static double most_answers_with(const char *options)
{
    shell("wirange run s.conf --force --log l %s", options);
    return json_number(shell("jq -s '{most: map(select(.event == \"answered\")) | group_by(.frame) "
                             "| map(length) | max}' l"),
                       "most");
}

Test(ideal_medium, in_an_unlimited_frame_only_the_number_of_responses_binds)
{
    write_file("s.conf", "phy = ideal  cell { responses_per_frame = 90 }\n"
                         "stations a { per_frame = 300 }\n");
    cr_expect_lt(most_answers_with(""), 60);
    cr_expect_eq(most_answers_with("--set cell.frame_capacity=unlimited"), 90);
    expect_exit(2, "frame_capacity cannot be unlimited with phy = full",
                "wirange run s.conf --set phy=full --set cell.frame_capacity=unlimited");
}
