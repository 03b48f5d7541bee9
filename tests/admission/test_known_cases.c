/* Small scenarios whose right values follow by hand, at phy = none and with stations. */
#include <stdio.h>

#include "tests/support/shell.h"
#include "util/array.h"

TestSuite(known_cases, .init = shell_enter, .fini = shell_leave);

static const char *const PHYS[] = {"none", "ideal"};

static const char *run_at(const char *phy, const char *changes)
{
    return shell("wirange run s.conf --json --set phy=%s %s", phy, changes);
}

/* The call of 3 channels gives up at 11 s, which lets the one behind it in until 12 s. */
Test(known_cases, an_expiry_lets_the_next_call_in_at_its_deadline)
{
    write_file("s.conf",
               "stations long  { per_frame = 1  units = 2  hold = 1000s  hold_law = fixed }\n"
               "stations wide  { per_frame = 1  units = 3  hold = 1s  hold_law = fixed\n"
               "                 start = 1s }\n"
               "stations small { per_frame = 1  hold = 1s  hold_law = fixed  start = 5s }\n"
               "admission { policy = probabilistic  channels = 3  patience_law = fixed\n"
               "            queue public { length = 5  patience = 10s } }\n");
    for (size_t i = 0; i < WR_COUNT_OF(PHYS); i++) {
        const char *json = run_at(PHYS[i], "");
        cr_expect_float_eq(json_number(json, "admission.utilisation"), 2001.0 / 3000, 2e-4);
        cr_expect_float_eq(json_number(json, "admission.public.wait_s"), 6.0 / 2, 0.02);
        cr_expect_eq(json_number(json, "admission.public.completed"), 2);
    }
}

Test(known_cases, with_infinite_patience_the_balance_is_the_odds_of_a_lot)
{
    write_file("s.conf", "phy = none  duration = 50h\n"
                         "stations urgent { class = emergency  rate = 0.6/s  hold = 100s }\n"
                         "stations moving { class = handoff  rate = 0.6/s  hold = 100s }\n"
                         "admission { policy = deadline  channels = 100\n"
                         "  queue emergency { length = 10 }  queue handoff { length = 10 } }\n");
    const char *even = run_at("none", "");
    cr_expect_float_eq(json_number(even, "admission.emergency.loss"), 0.168, 0.01);
    cr_expect_float_eq(json_number(even, "admission.handoff.loss"), 0.168, 0.01);
    const char *solved = shell("wirange solve s.conf --json --set admission.balance=0.5");
    expect_contains(solved, "\"approximate\": false");
    cr_expect_float_eq(
        json_number(run_at("none", "--set admission.balance=0.5"), "admission.handoff.loss"),
        json_number(solved, "admission.handoff.loss"), 0.015);
}

/* An emergency call takes the whole cell from 99 s to 100 s. */
static void expect_service_s(const char *call, double service_s, double occupancy)
{
    char text[512];
    snprintf(text, sizeof text,
             "duration = 400s\n"
             "stations victim { %s }\n"
             "stations urgent { class = emergency  per_frame = 1  units = 2  hold = 1s\n"
             "                  hold_law = fixed  start = 99s }\n"
             "admission { policy = threshold  channels = 2  queue handoff { length = 5 } }\n",
             call);
    write_file("s.conf", text);
    for (size_t i = 0; i < WR_COUNT_OF(PHYS); i++) {
        const char *json = run_at(PHYS[i], "");
        cr_expect_eq(json_number(json, "admission.public.preempted"), 1);
        cr_expect_float_eq(json_number(json, "admission.public.successful_service_s"), service_s,
                           i == 0 ? 1e-6 : 0.1, "%s at %s", call, PHYS[i]);
        cr_expect_float_eq(json_number(json, "admission.public.occupancy"), occupancy, 1e-3);
    }
}

Test(known_cases, a_resumed_call_has_what_was_left_of_its_length)
{
    expect_service_s("per_frame = 1  hold = 100s  hold_law = fixed", 100, 100.0 / 800);
}

Test(known_cases, so_has_one_whose_length_a_trace_gives)
{
    write_file("calls.csv", "time,duration\n0,130\n");
    expect_service_s("trace = calls.csv  hold = 5s", 130, 130.0 / 800);
}

/* It resumes at 100 s with 201 s left, and doubles after 120 s more. */
Test(known_cases, a_resumed_call_resizes_after_unbroken_service)
{
    expect_service_s("per_frame = 1  hold = 300s  hold_law = fixed  resize_units = 2\n"
                     "resize_after = 120s",
                     300, (300.0 + 81) / 800);
}

/* The emergency calls shrink it every 20 s, which is less than the time between polls. */
Test(known_cases, a_station_whose_call_often_changes_size_is_not_lost)
{
    write_file("calls.csv", "time,duration\n10,5\n30,5\n50,5\n70,5\n90,5\n");
    write_file("s.conf", "stations elastic { per_frame = 1  units = 2  min_units = 1\n"
                         "                   hold = 100s  hold_law = fixed }\n"
                         "stations urgent { class = emergency  trace = calls.csv }\n"
                         "admission { policy = threshold  channels = 2 }\n");
    const char *json = run_at("ideal", "");
    cr_expect_eq(json_number(json, "admission.public.shrunk"), 5);
    cr_expect_eq(json_number(json, "ranging.public.lost"), 0);
    cr_expect_float_eq(json_number(json, "admission.public.successful_service_s"), 100, 0.1);
}
