#include <math.h>
#include <string.h>

#include "tests/support/crowd.h"

TestSuite(join, .init = enter_with_crowd, .fini = shell_leave);

enum { TURN_FRAMES = 1 << 24 };

/* The closed form is summed in another order when the stations of two logs are interleaved. */
#define FIGURES                                                                                    \
    " | jq -c '{outcome, groups, ranging, zones, admission} | del(.. | .collided_share_expected?)'"

/* Leaves bs.jsonl, 0.jsonl and 1.jsonl. */
static void split(long offset_frames)
{
    shell("for part in bs 0 1; do jq -c --arg part $part --argjson offset %ld "
          "-f $ROOT/tests/log/split.jq whole.jsonl > $part.jsonl || exit; done",
          offset_frames);
}

Test(join, the_ends_together_give_what_the_loopback_log_gives)
{
    const char *whole =
        shell("wirange run s.conf --set phy=ranging --trials 2 --log whole.jsonl --json" FIGURES);
    cr_expect_gt(json_number(whole, "ranging.public.missed"), 0);
    split(0);
    cr_expect_str_eq(shell("wirange stats bs.jsonl 0.jsonl 1.jsonl --json" FIGURES), whole);
    cr_expect_str_eq(shell("wirange stats 1.jsonl - bs.jsonl --json < 0.jsonl" FIGURES), whole);
}

Test(join, callers_who_redial_are_followed_across_the_ends)
{
    const char *whole =
        shell("wirange run s.conf --set stations.crowd.redial_share=80%% "
              "--set stations.crowd.redial_after=50ms --log whole.jsonl --json" FIGURES);
    cr_expect_gt(json_number(whole, "outcome.public.attempts_per_caller"), 1.5);
    shell("for part in bs all; do jq -c --arg part $part --argjson offset %d "
          "-f $ROOT/tests/log/split.jq whole.jsonl > $part.jsonl || exit; done",
          TURN_FRAMES - 10);
    cr_expect_str_eq(shell("wirange stats bs.jsonl all.jsonl --json" FIGURES), whole);
}

Test(join, frame_numbers_may_wrap_and_stations_may_have_missed_turns)
{
    const char *whole = shell("wirange run s.conf --log whole.jsonl --json" FIGURES);
    split(3L * TURN_FRAMES - 10);
    cr_expect_str_eq(shell("wirange stats 0.jsonl bs.jsonl 1.jsonl --json" FIGURES), whole);
}

Test(join, the_hosts_clocks_count_the_turns_of_a_late_starter)
{
    const char *whole = shell("wirange run s.conf --log whole.jsonl --json");
    split(2L * TURN_FRAMES);
    /* The base station has something to say two days before any station starts. */
    shell("sed -i -e '1s/{/{\"started_unix_s\":1000000,/' "
          "-e '1a {\"event\":\"tuned\",\"trial\":0,\"frame\":3,\"value\":1}' bs.jsonl");
    expect_exit(0, "are these logs of one run?", "wirange stats bs.jsonl 0.jsonl 1.jsonl");
    shell("sed -i '1s/{/{\"started_unix_s\":%d,/' 0.jsonl 1.jsonl",
          1000000 + 2 * TURN_FRAMES / 200 + 3600);
    const char *joined = shell("wirange stats bs.jsonl 0.jsonl 1.jsonl --json");
    cr_expect_eq(json_number(joined, "ranging.public.missed"), 0);
    cr_expect_eq(json_number(joined, "ranging.public.collided"),
                 json_number(whole, "ranging.public.collided"));
}

Test(join, stations_alone_know_their_collisions_but_no_misses)
{
    const char *whole = shell("wirange run s.conf --log whole.jsonl --json");
    split(0);
    const char *joined = shell("wirange stats 0.jsonl 1.jsonl --json");
    cr_expect_eq(json_number(joined, "ranging.public.collided"),
                 json_number(whole, "ranging.public.collided"));
    cr_expect(isnan(json_number(joined, "ranging.public.missed")));
    cr_expect(isnan(json_number(joined, "admission.public.offered")));
    cr_expect_eq(json_number(joined, "groups.crowd.callers"), 72);
    cr_expect(isnan(json_number(joined, "groups.crowd.connected")));
}

Test(join, codes_sent_after_the_base_stations_log_is_cut_are_not_misses)
{
    shell("wirange run s.conf --log whole.jsonl");
    split(0);
    const shell_result joined =
        shell_try("head -n 30 bs.jsonl | wirange stats - 0.jsonl 1.jsonl --json");
    expect_contains(joined.err, "cut off");
    cr_expect_gt(json_number(joined.out, "ranging.public.attempts"), 0);
    cr_expect_eq(json_number(joined.out, "ranging.public.missed"), 0);
}

Test(join, one_log_of_another_run_is_named)
{
    shell("wirange run s.conf --seed 9 --log whole.jsonl");
    split(0);
    shell("mv 0.jsonl stray.jsonl && wirange run s.conf --log whole.jsonl --force");
    split(0);
    cr_expect_null(strstr(shell_try("wirange stats bs.jsonl 0.jsonl 1.jsonl").err, "jsonl"));
    expect_exit(0, "stray.jsonl: hardly any code", "wirange stats bs.jsonl [01].jsonl stray.jsonl");
    expect_exit(0, "repeats the seed", "wirange stats bs.jsonl bs.jsonl");
}

Test(join, logs_that_do_not_go_together_are_refused)
{
    shell("wirange run s.conf --log whole.jsonl");
    split(0);
    expect_exit(2, "does not go with the others", "wirange stats whole.jsonl 0.jsonl");
    expect_exit(2, "does not go with the others", "wirange stats bs.jsonl whole.jsonl");
    expect_exit(2, "does not go with the others",
                "cp bs.jsonl bs2.jsonl; wirange stats bs.jsonl bs2.jsonl 0.jsonl");
    expect_exit(2, "named twice", "wirange stats bs.jsonl 0.jsonl ./0.jsonl");
    expect_exit(2, "station 0 has not arrived", "sed 2d 0.jsonl | wirange stats bs.jsonl -");
}

static void expect_good_estimates(const char *truth)
{
    const char *alone = shell("wirange stats bs.jsonl --json");
    const double sent = json_number(truth, "ranging.public.attempts");
    const double collided = json_number(truth, "ranging.public.collided");
    cr_expect(isnan(json_number(alone, "ranging.public.collided")));
    cr_expect_lt(json_number(alone, "ranging.heard"), 0.96 * sent);
    cr_expect_float_eq(json_number(alone, "estimates.attempts"), sent, 0.02 * sent);
    cr_expect_float_eq(json_number(alone, "estimates.collided"), collided, 0.15 * collided);
}

Test(join, a_base_station_alone_estimates_the_senders_and_says_so)
{
    write_file("e.conf", "phy = ideal  cell { responses_per_frame = unlimited }\n"
                         "ranging { retries = 0 }  stations a { per_frame = 240  frames = 30 }");
    const char *truth = shell("wirange run e.conf --log whole.jsonl --json");
    shell("grep -E 'format|code_heard|trial_end' whole.jsonl | sed 1s/loopback/bs/ > bs.jsonl");
    expect_good_estimates(truth);
    expect_contains(shell("wirange stats bs.jsonl"), "collided (estimate)");

    /* A real receiver hears a code once, however many sent it. */
    shell(
        "grep -E 'format|code_sent|trial_end' whole.jsonl | sed -E '1s/loopback/bs/; 1s/= ideal/= "
        "ranging/;"
        "s/code_sent(.*)\"station.*(\"opportunity.*)}/"
        "code_heard\\1\\2,\"symbol\":0,\"subchannel\":0,"
        "\"delay_samples\":0,\"power_db\":0,\"frequency_hz\":0}/' | awk '!seen[$0]++' > bs.jsonl");
    expect_good_estimates(truth);
}
