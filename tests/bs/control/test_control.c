/* The two controllers, with real stations, read from the event log. */
#include <stdlib.h>

#include "tests/support/shell.h"

TestSuite(control, .init = shell_enter, .fini = shell_leave);

#define SURGE     "wirange run $ROOT/configs/surge.conf --json --force --log l.jsonl "
#define DECISIONS "grep '\"event\":\"control\"' l.jsonl | jq -s "

static double logged(const char *expression)
{
    return strtod(shell(DECISIONS "'%s'", expression), NULL);
}

static const char THRESHOLD[] =
    "phy = ideal  duration = 20s\n"
    "priority { control = threshold  zone = split  trigger_rate = 40/s  trigger_connected = none "
    "}\n"
    "stations crowd { rate = 50/s }\n"
    "stations few { class = emergency  rate = 12/s }\n"
    "stations many { class = emergency  per_frame = 1  frames = 600  start = 5s }\n";

/* With a window of 1 s the rate is 212 - 200 exp(-t) on the way up, and passes 40 after 0.15 s. On
 * the way down it is 12 + 190 exp(-t), and passes 20 after 3.2 s. */
Test(control, the_strategy_follows_the_arrival_rate_with_hysteresis)
{
    write_file("s.conf", THRESHOLD);
    const char *json = shell("wirange run s.conf --json --log l.jsonl");
    cr_expect_str_eq(shell(DECISIONS "-c 'map([.cause, .zone, .emergency_codes, .ucd_count])'"),
                     "[[\"emergency_arrivals\",\"split\",0,1],[\"calm\",\"none\",16,2]]\n");
    cr_expect_float_eq(logged(".[0].frame") * 0.005, 5.15, 0.06);
    cr_expect_float_eq(logged(".[1].frame") * 0.005, 11.2, 0.8);
    cr_expect_eq(json_number(json, "ranging.emergency.missed") +
                     json_number(json, "ranging.public.missed"),
                 0);
}

Test(control, the_strategy_is_on_while_many_responders_are_connected)
{
    write_file("s.conf", "phy = ideal  admission { }\n"
                         "priority { control = threshold  code_share = 50%  trigger_rate = none\n"
                         "           trigger_connected = 4 }\n"
                         "stations a { class = emergency  trace = t.csv }\n");
    write_file("t.csv", "1,10\n2,10\n3,10\n4,10\n5,10\n");
    shell("wirange run s.conf --log l.jsonl");
    /* On with the fifth; off when two are left. */
    cr_expect_str_eq(shell(DECISIONS "-c 'map([.cause, (.frame / 200 | floor)])'"),
                     "[[\"emergency_connected\",5],[\"calm\",13]]\n");
}

Test(control, responders_pass_a_surge_and_the_crowd_drains_sooner)
{
    const char *smaller = "--set stations.crowd.frames=30 --set stations.responders.frames=100";
    const char *fixed = shell(SURGE "%s --set priority.control=fixed", smaller);
    const char *json = shell(SURGE "%s", smaller);
    cr_expect_eq(json_number(json, "ranging.emergency.entered"), 100);
    cr_expect_leq(json_number(json, "ranging.emergency.entry_ms.p50"), 70);
    cr_expect_leq(json_number(json, "ranging.emergency.entry_ms.p99"), 150);
    cr_expect_gt(json_number(fixed, "ranging.emergency.entry_ms.p50"), 150);
    cr_expect_eq(json_number(json, "ranging.public.entered"), 1500);
    cr_expect_lt(json_number(json, "ranging.public.entry_ms.mean"),
                 json_number(fixed, "ranging.public.entry_ms.mean"));
    cr_expect_str_eq(shell(DECISIONS "-r '.[-1].cause'"), "calm\n");
    shell("wirange report l.jsonl -o r.html --svg . && test -s *-windows.svg");
    cr_expect_eq(strtod(shell("grep -cE '^<tr><td>[0-9]+<td>[a-z]+<td>' r.html"), NULL),
                 logged("length"));
}

/* The mean of a level that is spread evenly over 3 dB either way is 1.08. */
Test(control, codes_that_overload_the_detector_are_counted_by_their_energy)
{
    const char *json =
        shell(SURGE "--set stations.crowd.per_frame=1600 --set duration=300ms "
                    "--set stations.crowd.frames=1 --set stations.responders.frames=20");
    cr_expect_str_eq(shell(DECISIONS "-c '.[0] | [.frame, .cause, .zone]'"),
                     "[2,\"drowning\",\"split\"]\n");
    cr_expect_lt(logged(".[0].heard"), 20);
    cr_expect_float_eq(logged(".[0].unexplained"), 1.08 * 1600, 250);
    cr_expect_eq(json_number(json, "ranging.emergency.entered"), 20);
}

Test(control, detect_finds_the_codes_wherever_the_base_station_had_put_them)
{
    shell(SURGE "--set duration=60ms --set stations.responders.per_frame=9 --record r");
    cr_expect_gt(logged("map(select(.zone == \"split\")) | length"), 0);
    shell(
        "jq 'select(.event == \"code_heard\") | 1000 * .frame + .code' l.jsonl | sort > heard;"
        "wirange detect r --recorded-scenario --json | jq '1000 * .frame + .code' | sort > found");
    cr_expect_gt(strtod(shell("wc -l < heard"), NULL), 500);
    cr_expect_leq(strtod(shell("comm -3 heard found | wc -l"), NULL), 3);
}

Test(control, neither_a_capture_nor_a_setting_to_take_back_changes_a_trial)
{
    write_file("s.conf", "phy = full  channel { snr = 20dB }\n"
                         "priority { control = threshold  zone = split  trigger_window = 50ms }\n"
                         "stations a { class = emergency  per_frame = 1 }\n"
                         "stations b { class = emergency  per_frame = 1  start = 300ms }\n");
    const char *json = shell("wirange run s.conf --json --log l.jsonl");
    cr_expect_eq(logged("length"), 3);
    cr_expect_lt(json_number(json, "simulated_s"), 0.42);
    shell("wirange run s.conf --log m.jsonl --pcap p && cmp l.jsonl m.jsonl");
}

Test(control, a_light_load_is_left_alone)
{
    write_file("s.conf", "phy = ideal  duration = 20s  stations a { rate = 200/s }");
    const char *fixed = shell("wirange run s.conf --json");
    const char *json =
        shell("wirange run s.conf --json --set priority.control=adaptive --log l.jsonl");
    const char *path = "ranging.public.entry_ms.mean";
    cr_expect_float_eq(json_number(json, path) / json_number(fixed, path), 1, 0.02);
    cr_expect_eq(shell_try("grep '\"event\":\"control\"' l.jsonl").status, 1);
}

/* Without noise, a code is missed only if the two ends disagree on what it means. */
Test(control, no_change_strands_a_station_or_misreads_a_code)
{
    for (int seed = 1; seed <= 12; seed++) {
        const char *json = shell(
            SURGE "--seed %d --set phy=ideal --set cell.latency=%d --set ranging.opportunities=%d "
                  "--set stations.crowd.per_frame=%d --set stations.crowd.frames=%d "
                  "--set stations.responders.per_frame=%d --set stations.responders.frames=5 "
                  "--set stations.crowd.legacy=%s",
            seed, 1 + seed % 3, 4 + 5 * seed % 17, 2400 / seed, seed, 1 << seed % 9,
            seed % 4 == 0 ? "true" : "false");
        cr_expect_gt(logged("length"), 2);
        cr_expect_eq(json_number(json, "ranging.public.missed") +
                         json_number(json, "ranging.emergency.missed"),
                     0, "seed %d", seed);
        cr_expect_eq(json_number(json, "ranging.public.entered"),
                     json_number(json, "ranging.public.stations"), "seed %d", seed);
        cr_expect_eq(json_number(json, "ranging.emergency.entered"), 5 << seed % 9, "seed %d",
                     seed);
    }
}

/* The zone is an eighth of the initial opportunities, but a quarter of the periodic ones. Taken for
 * an eighth there too, the 100 arrivals a second of the second phase would read as about 190. */
Test(control, an_overlapping_zone_measures_the_rate_by_its_share_of_each_region)
{
    write_file("s.conf", "duration = 2s  ranging { opportunities = 16  detector = correlator }\n"
                         "priority { control = threshold  zone = overlap  zone_share = 12.5%\n"
                         "  trigger_rate = 150/s  release_share = 100%  trigger_window = 500ms\n"
                         "  trigger_connected = none }\n"
                         "stations wave { class = emergency  per_frame = 3  frames = 50 }\n"
                         "stations rest { class = emergency  rate = 100/s  start = 250ms }\n");
    shell("wirange run s.conf --log l.jsonl");
    cr_expect_str_eq(shell(DECISIONS "-c '[.[0].zone, .[-1].zone]'"), "[\"overlap\",\"none\"]\n");
}

Test(control, follow_up_codes_neither_unsettle_the_windows_nor_hold_up_responders)
{
    const char *json =
        shell(SURGE "--set stations.crowd.frames=60 --set stations.responders.frames=100");
    cr_expect_eq(json_number(json, "ranging.emergency.entry_ms.p95"), 50);
    cr_expect_lt(json_number(json, "ranging.answers_dropped"), 500);
}
