#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "tests/support/crowd.h"
#include "util/array.h"

TestSuite(stats, .init = enter_with_crowd, .fini = shell_leave);

Test(stats, a_log_gives_exactly_the_figures_of_its_run_whatever_the_jobs)
{
    static const char *const SETTINGS[] = {
        "s.conf --trials 5 --set phy=none",
        "s.conf --trials 5 --set warmup=10ms",
        "s.conf --trials 3 --set phy=ranging --set duration=150ms",
        "$ROOT/configs/threshold.conf --set duration=10min --set warmup=1min --set "
        "stations.crowd.hold=1s "
        "--set stations.responders.hold=1s --set stations.travellers.hold=1s --set "
        "admission.channels=2 "
        "--set admission.threshold=1",
    };
    for (size_t i = 0; i < WR_COUNT_OF(SETTINGS); i++) {
        const char *live = shell("wirange run %s --json -j1 --force --log a.jsonl", SETTINGS[i]);
        cr_expect_gt(json_number(live, "ci95.admission.utilisation"), 0, "%s", SETTINGS[i]);
        cr_expect_str_eq(shell("wirange run %s --json -j3 --force --log b.gz", SETTINGS[i]), live);
        shell("zcat b.gz | cmp - a.jsonl");
        cr_expect_str_eq(shell("wirange stats --json %s", i % 2 ? "a.jsonl" : "- < b.gz"), live);
    }
}

Test(stats, the_first_line_is_enough_to_run_it_again)
{
    shell("wirange run s.conf --seed 77 --log a.jsonl && sed -n 1p a.jsonl | jq -r .scenario > "
          "again.conf");
    shell("wirange run again.conf --log b.jsonl && cmp a.jsonl b.jsonl");
}

Test(stats, agrees_with_a_count_made_by_jq)
{
    const char *ours = shell("wirange run s.conf --set phy=ranging --log a.jsonl --json");
    const char *theirs = shell("jq -s -f $ROOT/tests/analysis/stats/count.jq a.jsonl");
    static const char *const PATHS[] = {
        "ranging.public.attempts",
        "ranging.public.collided",
        "ranging.public.collided_cross_class",
        "ranging.public.missed",
        "ranging.public.gave_up",
        "ranging.public.entry_ms.mean",
        "ranging.public.entry_ms.p50",
        "ranging.public.entry_ms.p95",
        "zones.open.attempts",
        "admission.public.loss",
        "admission.public.occupancy",
        "admission.public.wait_s",
    };
    for (size_t i = 0; i < WR_COUNT_OF(PATHS); i++) {
        cr_expect_gt(json_number(theirs, PATHS[i]), 0, "%s", PATHS[i]);
        cr_expect_float_eq(json_number(ours, PATHS[i]), json_number(theirs, PATHS[i]), 1e-9, "%s",
                           PATHS[i]);
    }
}

/* Of 200 seeds, the share whose interval holds Erlang's loss for 4 erlangs on 5 channels. */
static double coverage(const char *settings)
{
    write_file("erlang.conf", "phy = none  warmup = 5s  admission { channels = 5 }\n"
                              "stations a { rate = 4/s  hold = 1s }");
    return strtod(
        shell("wirange sweep erlang.conf --vary seed=1..200 %s | awk -F, '"
              "NR == 1 { while ($++c != \"admission.public.loss\"); next }"
              "{ held += ($c - 0.199067) ^ 2 <= $(c + 1) ^ 2 } END { print held / (NR - 1) }'",
              settings),
        NULL);
}

Test(stats, intervals_hold_the_truth_95_times_in_100)
{
    /* Three standard deviations of 200 tries. */
    cr_expect_float_eq(coverage("--set duration=405s"), 0.95, 0.046);
    cr_expect_float_eq(coverage("--set duration=55s --trials 4"), 0.95, 0.046);
}

Test(stats, one_short_trial_gets_no_interval)
{
    cr_expect(isnan(json_number(shell("wirange run s.conf --json"), "ci95.admission.public.loss")));
}

Test(stats, stretches_add_up_to_the_whole)
{
    const char *whole = shell("wirange run s.conf --trials 2 --log a.jsonl --json");
    const char *parts = shell("wirange stats a.jsonl --every 50ms --json | jq -s '{count: length, "
                              "collided: map(.ranging.public.collided) | add, "
                              "busy: (map(.admission.utilisation) | add / length)}'");
    cr_expect_eq(json_number(parts, "count"), 8);
    cr_expect_eq(json_number(parts, "collided"), json_number(whole, "ranging.public.collided"));
    cr_expect_float_eq(json_number(parts, "busy"), json_number(whole, "admission.utilisation"),
                       1e-12);
    expect_contains(shell("wirange stats a.jsonl --every 50ms"), "closed form");
}

Test(stats, a_stretch_that_is_rounded_to_frames_says_so)
{
    shell("wirange run s.conf --log a.jsonl");
    expect_exit(0, "each is 10ms long", "wirange stats a.jsonl --every 7ms");
    cr_expect_str_empty(shell_try("wirange stats a.jsonl --every 35ms").err);
}

Test(stats, logs_are_pooled_with_a_warning_if_that_is_unsound)
{
    shell("wirange run s.conf --log a.jsonl && wirange run s.conf --seed 2 --log b.jsonl");
    const shell_result pooled = shell_try("wirange stats a.jsonl b.jsonl --json");
    cr_expect_eq(json_number(pooled.out, "ranging.public.stations"), 144);
    cr_expect_null(strstr(pooled.err, "jsonl"));
    expect_exit(0, "repeats the seed", "wirange stats a.jsonl a.jsonl");
    expect_exit(2, "another log starts here", "cat a.jsonl b.jsonl | wirange stats -");
}

Test(stats, a_log_that_is_cut_off_is_read_up_to_the_cut)
{
    shell("wirange run s.conf --trials 2 --log a.jsonl && head -n 200 a.jsonl | head -c -9 > "
          "cut.jsonl");
    const shell_result cut = shell_try("wirange stats cut.jsonl --json");
    cr_expect_eq(cut.status, 0);
    expect_contains(cut.err, "warning: cut.jsonl:200: the log is cut off");
    expect_contains(cut.out, "\"interrupted\": true");
    cr_expect_eq(json_number(cut.out, "ranging.public.stations"),
                 strtod(shell("head -n 199 a.jsonl | grep -c 'arrived\".*public'"), NULL));
    expect_exit(0, "cut off", "gzip < a.jsonl > a.gz && head -c 6000 a.gz | wirange stats -");
    expect_exit(0, "after 1 of its 2 trials", "sed /trial_end/q a.jsonl | wirange stats -");
}

Test(stats, other_damage_is_reported_with_its_line)
{
    static const char *const CASES[][2] = {
        {"5s/}$//", "bad.jsonl:5: expected one whole JSON object"},
        {"6s/arrived/arrivde/", "bad.jsonl:6: there is no event \"arrivde\""},
        {"7s/\"class\":\"[a-z]*\",//", "bad.jsonl:7: expected a member \"class\""},
        {"8s/\"frame\":0/\"frame\":-1/", "bad.jsonl:8: \"frame\" has a value"},
        {"3d", "bad.jsonl:3: expected station 1 to arrive next"},
        {"1d", "bad.jsonl:1: expected the first line of a wirange log"},
        {"1s/\"format\":1/\"format\":2/", "use a later release"},
    };
    shell("wirange run s.conf --log a.jsonl");
    for (size_t i = 0; i < WR_COUNT_OF(CASES); i++) {
        shell("sed '%s' a.jsonl > bad.jsonl", CASES[i][0]);
        expect_exit(2, CASES[i][1], "wirange stats bad.jsonl");
    }
    shell("for c in [ ]; do head -c 500000 /dev/zero | tr '\\0' $c; done > deep.jsonl");
    expect_exit(2, "deep.jsonl:1: expected the first line", "wirange stats deep.jsonl");
    expect_exit(2, "expected the first line", "sed 's|^|/* \" */|' deep.jsonl | wirange stats -");
}

Test(stats, members_may_come_in_any_order_and_new_ones_are_skipped)
{
    const char *live = shell("wirange run s.conf --log a.jsonl --json");
    cr_expect_str_eq(shell("jq -cS '.later = {frame: [1]}' a.jsonl | wirange stats - --json"),
                     live);
}

Test(stats, a_log_of_format_1_opens_whole)
{
    const shell_result read =
        shell_try("wirange stats $ROOT/tests/analysis/samples/log-1.jsonl --json");
    const char *counted = shell(
        "jq -s -f $ROOT/tests/analysis/stats/count.jq $ROOT/tests/analysis/samples/log-1.jsonl");
    cr_expect_null(strstr(read.err, "jsonl"));
    expect_contains(read.out, "\"contradiction\": null");
    expect_contains(read.out, "\"unmatched_calls\": null");
    cr_expect_eq(json_number(read.out, "outcome.public.connected"),
                 json_number(read.out, "admission.public.served"));
    expect_contains(read.out, "\"interrupted\": false");
    cr_expect_eq(json_number(read.out, "ranging.public.collided"),
                 json_number(counted, "ranging.public.collided"));
    cr_expect_float_eq(json_number(read.out, "admission.public.occupancy"),
                       json_number(counted, "admission.public.occupancy"), 1e-9);
}
