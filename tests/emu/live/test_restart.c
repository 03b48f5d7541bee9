/* Stations whose base station vanishes or restarts, and that take their latency from it. */
#include "tests/support/shell.h"

#define RUN "timeout -k 5 120 wirange "
#define BS  "wirange bs cell.conf --radio zmq:ipc://cell --jobs 1 --peers 1 "
#define MS  RUN "ms cell.conf --json --log ms.jsonl "

/* One station arrives in every fourth frame up to frame 96, and needs about 12 frames. */
static void enter(void)
{
    shell_enter();
    write_file("cell.conf", "cell { bandwidth = 7MHz }\n"
                            "ranging { opportunities = 2  backoff_start = 2 }\n"
                            "stations few { trace = few.csv }\n");
    shell("{ echo time_s; seq 0.001 0.02 0.49; } >few.csv");
}

TestSuite(restart, .init = enter, .fini = shell_leave);

static double logged(const char *filter)
{
    return json_number(shell("jq -s '{n: (%s)}' ms.jsonl", filter), "n");
}

static void record_cell(const char *name, const char *options)
{
    shell("wirange run cell.conf --set phy=full --record %s %s && mv %s.sigmf-data %s.iq", name,
          options, name, name);
}

static shell_result play(const char *samples, const char *options)
{
    write_file("air.sigmf-meta",
               "{\"global\": {\"core:datatype\": \"cf32_le\", \"core:sample_rate\": 8e6}}");
    return shell_try("{ %s; } >air.sigmf-data && " MS "--force --radio sigmf:air %s", samples,
                     options);
}

Test(restart, stations_enter_a_base_station_that_replaces_a_killed_one)
{
    shell(BS "--log bs1.jsonl --set duration=100s & bs=$!; " MS
             "--radio zmq:ipc://cell --set stations.late.class=public "
             "--set stations.late.per_frame=3 --set stations.late.start=0.7s "
             ">ms.json 2>ms.err & ms=$!; "
             "until grep -qs entered ms.jsonl; do kill -0 $ms || exit; sleep 0.002; done; "
             "kill -9 $bs; wait $bs; sleep 0.8; timeout 120 " BS
             "--log bs2.jsonl --set cell.perm_base=9 && wait $ms");
    const char *json = read_file("ms.json");
    cr_expect_eq(json_number(json, "link.restarts"), 1);
    cr_expect_eq(json_number(json, "ranging.public.entered"), 28);
    cr_expect_geq(json_number(json, "link.frames_lost"), 160);
    cr_expect_lt(json_number(json, "simulated_s"), 100);
    expect_contains(read_file("ms.err"), "lost the cell; searching for up to 30 s");
    expect_contains(read_file("ms.err"), "found the cell again");
    /* Those that came during the outage came at their own times. */
    cr_expect_eq(logged("map(select(.event == \"arrived\") | .frame) | .[24] - .[0]"), 96);
    cr_expect_eq(logged("map(select(.event == \"arrived\") | .frame) | .[25] - .[0]"), 140);
    cr_expect_eq(json_number(shell("wirange stats --json ms.jsonl"), "ranging.public.entered"), 28);
    for (int i = 1; i <= 2; i++) {
        const shell_result joined = shell_try("wirange stats bs%d.jsonl ms.jsonl", i);
        cr_expect_eq(joined.status, 2);
        expect_contains(joined.err, "the base station restarted here");
    }
}

Test(restart, a_base_station_that_stays_away_ends_the_run_with_a_whole_log)
{
    const shell_result result = shell_try(
        BS "--set duration=100s & bs=$!; " MS "--radio zmq:ipc://cell --set duration=100s "
           "--set radio.timeout=0.1s --set radio.search=0.3s & ms=$!; "
           "until grep -qs entered ms.jsonl; do kill -0 $ms || break; sleep 0.01; done; "
           "kill -9 $bs; wait $ms");
    cr_expect_eq(result.status, 1);
    expect_contains(result.err, "has been silent for 0.3 s");
    expect_contains(shell("tail -1 ms.jsonl"), "\"interrupted\":true");
}

Test(restart, on_the_air_the_count_of_frames_goes_on_and_the_search_is_bounded)
{
    record_cell("old", "--set duration=150ms");
    record_cell("new", "--set duration=150ms");
    /* 30 frames, 20.25 of silence, and 30 more. */
    const char *samples = "cat old.iq; head -c 6480000 /dev/zero; cat new.iq";
    shell_result result = play(samples, "");
    cr_assert_eq(result.status, 0, "%s", result.err);
    cr_expect_float_eq(
        logged("map(select(.event == \"cell_restarted\"))[0] | .frame - .frame_number"), 50.25, 1);
    cr_expect_float_eq(logged(".[-1].frame"), 82.25, 1);
    result = play(samples, "--set radio.search=90ms");
    cr_expect_eq(result.status, 1);
    expect_contains(result.err, "lost the cell, and did not find it again in 0.09 s");

    record_cell("slow", "--set duration=50ms --set cell.latency=4");
    result = play("cat old.iq slow.iq", "");
    cr_expect_eq(result.status, 1);
    expect_contains(result.err, "cell.latency is no longer 2");
    result = play("cat slow.iq", "");
    cr_expect_eq(json_number(result.out, "link.latency_frames"), 4);
    result = play("cat slow.iq", "--set ranging.t3=30ms");
    cr_expect_eq(result.status, 2);
    expect_contains(result.err, "cell.latency is 4");
    expect_contains(result.err, "t3 must be at least 40ms");
}

Test(restart, stations_take_the_latency_of_their_base_station)
{
    for (int latency = 1; latency <= 5; latency += 4) {
        shell("timeout 120 " BS "--force --log bs.jsonl --json --set cell.latency=%d >bs.json & " MS
              "--force --radio zmq:ipc://cell && wait $!",
              latency);
        cr_expect_eq(logged(".[0].scenario | capture(\"latency = (?<n>.)\").n | tonumber"),
                     latency);
        cr_expect_eq(json_number(read_file("bs.json"), "radio.faults.late"), 0);
        const char *joined = shell("wirange stats --json bs.jsonl ms.jsonl");
        cr_expect_eq(json_number(joined, "ranging.public.entered"), 25);
    }
}

Test(restart, a_base_station_takes_the_latency_of_the_recording_that_it_plays)
{
    shell("timeout 120 " BS
          "--set cell.latency=3 --set duration=100ms --record up --json >bs.json & " MS
          "--radio zmq:ipc://cell && wait $!");
    const char *played = shell(RUN "bs cell.conf --radio sigmf:up --set duration=100ms --json");
    cr_expect_eq(json_number(played, "link.latency_frames"), 3);
    cr_expect_gt(json_number(played, "link.entries"), 0);
    cr_expect_eq(json_number(played, "link.entries"),
                 json_number(read_file("bs.json"), "link.entries"));
}
