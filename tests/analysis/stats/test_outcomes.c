/* Whether a caller got a call, and how soon; and the warnings for true figures that mislead. */
#include <math.h>

#include "tests/support/crowd.h"
#include "util/array.h"

TestSuite(outcome, .init = enter_with_crowd, .fini = shell_leave);

#define COUNTS " | jq -cS 'map_values({callers, connected, failed, unfinished, setup_ms})'"

/* Some give up, some are blocked, some wait in vain, and some still wait at the end. */
static const char *const THREE_GROUPS =
    "phy = ideal  duration = 600ms  ranging { opportunities = 4  codes = 16  retries = 1 }\n"
    "stations fire  { class = emergency  per_frame = 1  frames = 9  start = 100ms  hold = 1s }\n"
    "stations early { class = public  per_frame = 1  frames = 7  hold = 0.3s }\n"
    "stations late  { class = public  per_frame = 1  frames = 90  start = 150ms  hold = 0.3s }\n"
    "admission { policy = threshold  channels = 14  threshold = 10\n"
    "            queue public { length = 4  patience = 80ms } }\n";

Test(outcome, agrees_with_a_count_made_by_jq)
{
    write_file("g.conf", THREE_GROUPS);
    for (int seed = 1; seed <= 3; seed++) {
        const char *ours = shell(
            "wirange run g.conf --seed %d --force --log a.jsonl --json | jq .groups" COUNTS, seed);
        cr_expect_str_eq(ours,
                         shell("jq -s -f $ROOT/tests/analysis/stats/outcome.jq a.jsonl" COUNTS));
        cr_expect_gt(json_number(ours, "late.connected"), 0);
        cr_expect_gt(json_number(ours, "late.failed"), 0);
        cr_expect_gt(json_number(ours, "late.unfinished"), 0);
        cr_expect_gt(json_number(ours, "early.setup_ms.p50"), 0);
    }
}

Test(outcome, a_class_is_the_sum_of_its_groups_at_every_phy)
{
    static const char *const PHYS[] = {"none", "ideal", "ranging"};
    write_file("g.conf", THREE_GROUPS);
    for (size_t i = 0; i < WR_COUNT_OF(PHYS); i++) {
        const char *live = shell("wirange run g.conf --set phy=%s --set duration=300ms --force "
                                 "--log a.jsonl --json | tee a.json",
                                 PHYS[i]);
        shell("jq -e '.groups as $g | .outcome.public as $p | ([\"callers\", \"connected\", "
              "\"failed\", \"unfinished\"] | all($p[.] == $g.early[.] + $g.late[.])) and "
              "$p.callers == $p.connected + $p.failed + $p.unfinished' a.json");
        cr_expect_eq(json_number(live, "groups.early.callers"), 7);
        cr_expect_eq(json_number(live, "outcome.public.connected"),
                     json_number(live, "admission.public.served"));
        cr_expect_str_eq(shell("wirange stats a.jsonl --json"), live);
    }
}

/* A line of fixed calls before one channel: caller k waits for the k before it. */
Test(outcome, setup_times_are_ranked_over_all_callers)
{
    write_file("line.conf", "phy = none  duration = 69.5s\n"
                            "stations a { per_frame = 100  frames = 1  hold = 1s  hold_law = "
                            "fixed }\nadmission { policy = threshold  channels = 1\n"
                            "  queue public { length = 100  patience = inf } }\n");
    const char *cut = shell("wirange run line.conf --json");
    cr_expect_eq(json_number(cut, "outcome.public.connected"), 70);
    cr_expect_eq(json_number(cut, "outcome.public.unfinished"), 30);
    cr_expect_eq(json_number(cut, "outcome.public.setup_ms.p50"), 49000);
    cr_expect(isnan(json_number(cut, "outcome.public.setup_ms.p95")));
    cr_expect(isnan(json_number(cut, "outcome.public.setup_ms.max")));
    expect_contains(shell("wirange run line.conf | grep -m1 95th"), "never");

    const char *whole = shell("wirange run line.conf --json --set duration=200s");
    cr_expect_float_eq(json_number(whole, "outcome.public.setup_ms.p95"), 94000, 2);
    cr_expect_float_eq(json_number(whole, "outcome.public.setup_ms.max"), 99000, 2);
}

Test(outcome, without_admission_a_caller_connects_by_entering)
{
    const char *json = shell("wirange run $ROOT/configs/burst.conf --set phy=ideal --trials 3 "
                             "--set priority.zone=none --json");
    cr_expect_eq(json_number(json, "outcome.public.connected"),
                 json_number(json, "ranging.public.entered"));
    cr_expect_eq(json_number(json, "outcome.public.setup_ms.p50"),
                 json_number(json, "ranging.public.entry_ms.p50"));
}

Test(outcome, comes_first_in_the_table_with_its_terms_explained)
{
    const char *head = shell("wirange run s.conf | sed -n '3,/^$/p'");
    cr_expect_eq(strncmp(head, "Outcome", 7), 0, "%s", head);
    expect_contains(head, "* connected: ");
    expect_contains(head, "* setup time: ");
}

Test(outcome, a_groups_name_stays_text)
{
    write_file("odd.conf", "phy = none  duration = 9s  admission { channels = 3 }\n"
                           "stations \"a.b\" { rate = 1/s  hold = 1s }\n"
                           "stations \"<i>, x\" { rate = 1/s  hold = 1s }\n");
    shell("wirange run odd.conf --log a.jsonl --json | jq -e '.groups | keys == [\"<i>, x\", "
          "\"a.b\"] and all(.callers > 0)'");
    expect_contains(shell("wirange run odd.conf --csv"), ",\"groups.<i>, x.callers\",");
    shell("wirange report a.jsonl -o a.html && ! grep -F '<i>, x' a.html");
    expect_contains(read_file("a.html"), "&lt;i&gt;, x");
}

Test(outcome, a_sweep_has_the_groups_of_all_its_points)
{
    write_file("one.conf", "phy = none  duration = 9s  admission { channels = 3 }\n"
                           "stations a { rate = 2/s  hold = 1s }\n");
    shell("wirange sweep one.conf --case who=alone --case "
          "who=both,stations.b.class=public,stations.b.rate=2/s,stations.b.hold=1s -o s.csv");
    cr_expect_str_eq(shell("awk -F, 'NR == 1 { while ($++c != \"groups.b.callers\"); next }"
                           "{ print ($c == \"\" ? \"none\" : $c > 0) }' s.csv"),
                     "none\n1\n");
    shell("wirange report s.csv --metric groups.a.connected_share -o s.html");
}

Test(outcome, a_log_without_groups_of_calls_gives_classes_only)
{
    write_file("g.conf", THREE_GROUPS);
    const char *live = shell("wirange run g.conf --set phy=none --log a.jsonl --json");
    const char *old = shell("jq -c 'del(.group)' a.jsonl | wirange stats - --json");
    cr_expect_eq(json_number(old, "outcome.public.connected"),
                 json_number(live, "outcome.public.connected"));
    cr_expect_eq(json_number(old, "groups.fire.callers"), 9);
    cr_expect(isnan(json_number(old, "groups.late.callers")));
}

/* The summary, after checking that the warning is in it and on standard error. */
static const char *warned(const char *kind, const char *words, const char *arguments)
{
    const shell_result run = shell_try("wirange run %s --json > warned.json", arguments);
    cr_assert_eq(run.status, 0, "%s", run.err);
    expect_contains(run.err, words);
    expect_contains(shell("jq -r .warnings.%s warned.json", kind), words);
    return read_file("warned.json");
}

Test(outcome, responders_who_never_entered_are_no_success)
{
    const char *json =
        warned("few_entered", "of 200 emergency",
               "$ROOT/configs/surge.conf --set phy=ideal --set duration=10s --set "
               "priority.control=fixed --set stations.crowd.hold=100s --set "
               "stations.responders.hold=100s --set admission.policy=single_preemption --set "
               "admission.channels=400");
    cr_expect_eq(json_number(json, "admission.emergency.success"), 1);
    cr_expect_eq(json_number(json, "outcome.emergency.callers"), 200);
    cr_expect_eq(json_number(json, "outcome.emergency.connected"),
                 json_number(json, "admission.emergency.served"));
    cr_expect_lt(json_number(json, "outcome.emergency.connected_share"), 0.6);
}

Test(outcome, a_sweep_shows_who_is_left_out_of_a_short_entry_time)
{
    const shell_result swept = shell_try(
        "wirange sweep $ROOT/configs/surge.conf --set phy=ideal --set priority.control=fixed "
        "--set stations.crowd.frames=40 --vary ranging.retries=0,16 -o r.csv");
    expect_contains(swept.err, "many stations never entered");
    shell("awk -F, 'NR == 1 { while ($++c != \"outcome.public.connected_share\"); next }"
          "{ share[NR] = $c } END { exit !(share[2] < 0.4 && share[3] > 0.9) }' r.csv");
    shell("wirange report r.csv -o r.html --svg plots && test -f plots/01-outcome-*share.svg");
    expect_contains(read_file("r.html"), "It covers only the public stations that entered: ");
}

Test(outcome, waiting_calls_are_not_served_and_the_end_cuts_off_long_ones)
{
    write_file("w.conf", "phy = none  duration = 1min  trials = 20\n"
                         "stations all { rate = 600/min  hold = 3min }\n"
                         "admission { policy = threshold  channels = 20\n"
                         "            queue public { length = 1000 } }\n");
    const char *json = warned("unfinished", "still trying or waiting", "w.conf");
    warned("calls_cut_off", "the end of the run cut off", "w.conf");
    cr_expect_eq(json_number(json, "admission.public.success"), 1);
    /* Twenty at once, and one more for each that ends: (20 + 20 * 59 / 180) / 600. */
    cr_expect_float_eq(json_number(json, "outcome.public.connected_share"), 0.0443, 0.004);
    cr_expect_eq(json_number(json, "admission.public.served_share"),
                 json_number(json, "outcome.public.connected_share"));
}

Test(outcome, draining_is_told_apart_from_the_load)
{
    write_file("d.conf", "phy = none  trials = 5  admission { channels = 50 }\n"
                         "stations all { rate = 600/min  stop = 300s  hold = 100s }\n");
    const char *json = warned("draining", "until calls stop arriving", "d.conf");
    cr_expect_lt(json_number(json, "admission.utilisation"), 0.6);
    /* The first 5 s, in which the cell fills, are half empty. */
    cr_expect_float_eq(json_number(json, "admission.utilisation_until_last_arrival"), 0.99, 0.003);
    shell("wirange run d.conf --set duration=300s --json | jq -e '.warnings.draining == null'");
}

Test(outcome, the_first_half_is_flagged_only_when_arrivals_are_staggered)
{
    warned("staggered", "who arrived early", "$ROOT/configs/trial.conf --set phy=ideal");
    cr_expect_str_empty(
        shell_try("wirange run $ROOT/configs/burst.conf --set phy=ideal --trials 5").err);
}

Test(outcome, a_full_station_table_is_named_with_its_size)
{
    write_file("m.conf", "phy = ideal  duration = 1s  admission { channels = 99 }\n"
                         "stations all { per_frame = 1  frames = 30  hold = 1h }\n");
    const char *json =
        warned("no_cids", "cell.max_stations is 12", "m.conf --set cell.max_stations=12");
    cr_expect_eq(json_number(json, "outcome.public.connected"), 11, "one is kept for responders");

    /* An abort in a log of phy = full stands in for the hundreds of stations that cause one. */
    shell("wirange run m.conf --set cell.max_stations=12 --log a.jsonl");
    expect_exit(0, "cell.max_stations is auto, which is 320",
                "sed '1s/phy = ideal/phy = full/; 1s/max_stations = 12/max_stations = auto/' "
                "a.jsonl | wirange stats -");
}

Test(outcome, events_that_contradict_each_other_give_no_figure_out_of_range)
{
    static const char *const CASES[][2] = {
        {"if .units_change > 0 then .units_change *= 90 else . end", "admission."},
        {"if .event == \"entered\" then ., . else . end", "ends twice"},
        {"if .decision == \"completed\" then .time_us = 0 else . end", "goes back"},
    };
    shell("wirange run s.conf --log a.jsonl --json | jq -e '.warnings.contradiction == null'");
    for (size_t i = 0; i < WR_COUNT_OF(CASES); i++) {
        const shell_result read =
            shell_try("jq -c '%s' a.jsonl | wirange stats - --json", CASES[i][0]);
        expect_contains(read.err, "the events contradict each other");
        expect_contains(read.err, CASES[i][1]);
        cr_expect_not(json_number(read.out, "admission.utilisation") > 1);
    }
}
