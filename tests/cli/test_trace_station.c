/* --trace-station, as a user would run it. */
#include "tests/support/shell.h"

TestSuite(trace_station, .init = shell_enter, .fini = shell_leave);

#define RUN "wirange run s.conf --force "

static void write_scenario(void)
{
    write_file("s.conf", "phy = ideal  admission { }\n"
                         "stations a { per_frame = 3  hold = 1s  hold_law = fixed }\n");
}

Test(trace_station, it_follows_one_station_through_all_three_machines)
{
    write_scenario();
    cr_expect_str_eq(
        shell(RUN
              "--trace-station 1 2>&1 >/dev/null | awk '$1 ~ /^[0-9]/ { print $2, $5 }' | head -8"),
        "session RANGING\ncontention BACKOFF\ncontention WAIT_RSP\ncontention WAIT_ALLOC\n"
        "contention WAIT_REPLY\npeer WAIT_SBC_REQ\nsession REGISTERING\ncontention IDLE\n");
}

Test(trace_station, it_changes_no_other_output)
{
    write_scenario();
    const char *plain = shell(RUN "--json --log plain.jsonl");
    cr_expect_str_eq(shell(RUN "--json --log traced.jsonl --trace-station 0"), plain);
    shell("cmp plain.jsonl traced.jsonl");
}

Test(trace_station, the_address_that_it_prints_selects_the_same_station)
{
    write_scenario();
    shell(RUN "--trace-station 2 2>by-number && " RUN
              "--trace-station $(sed -n 's/.*MAC address //p' by-number) 2>by-address && "
              "cmp by-number by-address");
}

Test(trace_station, it_warns_of_a_station_that_never_came)
{
    write_scenario();
    const shell_result result = shell_try(RUN "--trace-station 3");
    cr_expect_eq(result.status, 0);
    expect_contains(result.err, "--trace-station 3 printed nothing");
}

Test(trace_station, it_is_refused_where_it_makes_no_sense)
{
    static const char *const CASES[][2] = {
        {"0 --trials 2", "add --trials 1"},    {"0 --set phy=none", "add --set phy=ideal"},
        {"first", "--trace-station"},          {"02:00:00:00:00", "MAC address"},
        {"02:00:00:00:00:421", "MAC address"},
    };
    write_scenario();
    for (size_t i = 0; i < sizeof CASES / sizeof CASES[0]; i++) {
        const shell_result result = shell_try(RUN "--trace-station %s", CASES[i][0]);
        cr_expect_eq(result.status, 2, "%s", CASES[i][0]);
        expect_contains(result.err, CASES[i][1]);
    }
}
