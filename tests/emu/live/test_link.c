/* wirange bs and wirange ms as separate processes, over ZeroMQ and on recordings. */
#include <stdio.h>
#include <string.h>

#include "tests/support/shell.h"

/* Each has a limit, so that a test cannot hang. */
#define RUN "timeout -k 5 120 wirange "
#define BS  RUN "bs $ROOT/configs/trial.conf --radio zmq:ipc://cell --jobs 1 --json "
#define MS  RUN "ms $ROOT/configs/trial.conf --radio zmq:ipc://cell --json "

/* Most of a base station's work is to search its opportunities. */
#define FEW "--set ranging.opportunities=4 "

TestSuite(link, .init = shell_enter, .fini = shell_leave);

/* Runs the commands side by side. All must exit with 0. */
static void together(const char *first, const char *second, const char *third)
{
    shell("%s & a=$!; %s & b=$!; %s & wait $! && wait $a && wait $b", first, second, third);
}

static double number_in(const char *path, const char *name)
{
    return json_number(read_file(path), name);
}

static double both_classes(const char *json, const char *name)
{
    char public[64];
    char emergency[64];
    snprintf(public, sizeof public, "ranging.public.%s", name);
    snprintf(emergency, sizeof emergency, "ranging.emergency.%s", name);
    return json_number(json, public) + json_number(json, emergency);
}

Test(link, two_station_processes_enter_and_the_joined_logs_say_so)
{
    together(BS "--peers 2 --log bs.jsonl --pcap bs.pcap >bs.json",
             MS "--seed 1 --log ms1.jsonl >ms1.json", MS "--seed 2 --log ms2.jsonl.gz");
    const char *joined = shell("wirange stats --json bs.jsonl ms1.jsonl ms2.jsonl.gz");
    cr_expect_eq(json_number(joined, "ranging.public.entered"), 40);
    cr_expect_eq(json_number(joined, "ranging.emergency.entered"), 10);
    cr_expect_eq(json_number(joined, "admission.public.offered"), 40);
    cr_expect_eq(json_number(joined, "simulated_s"), 2);
    cr_expect_leq(both_classes(joined, "missed"), 1);

    cr_expect_eq(number_in("bs.json", "link.frames"), 400);
    cr_expect_eq(number_in("bs.json", "link.entries"), 50);
    cr_expect_eq(number_in("bs.json", "radio.faults.late"), 0);
    cr_expect_gt(number_in("bs.json", "link.frame_time_ms.p50"), 0);
    cr_expect_float_eq(number_in("ms1.json", "link.snr_db"), 20, 1.5);
    cr_expect_str_eq(shell("tshark -r bs.pcap -T fields -e wmx.rng_req.ss_mac_address | "
                           "sort -u | grep -c :"),
                     "50\n");
}

Test(link, collisions_between_processes_are_found_even_across_the_wrap)
{
#define CROWDED FEW "--set duration=100ms --set ranging.codes=4 "
    together(BS CROWDED "--peers 2 --log bs.jsonl", MS CROWDED "--log ms1.jsonl",
             MS CROWDED "--seed 2 --log ms2.jsonl");
    const char *counted = shell("jq -s 'map(select(.event == \"code_sent\" and .purpose == "
                                "\"initial\")) | group_by([.frame, .opportunity, .code]) | "
                                "map(length | select(. > 1)) | {collided: add}' ms?.jsonl");
    const char *joined = shell("wirange stats --json bs.jsonl ms?.jsonl");
    const char *alone = shell("wirange stats --json ms1.jsonl");
    cr_expect_eq(both_classes(joined, "collided"), json_number(counted, "collided"));
    cr_expect_gt(both_classes(joined, "collided"), both_classes(alone, "collided"));

    /* As if the frame number had wrapped 50 ms into the run, and one process knew only its
     * 24 bits. */
    shell("for end in bs ms1 ms2; do jq -c --arg name $end 'if .event then .frame += 16777206 | "
          "if $name == \"ms2\" then .frame %%= 16777216 else . end | "
          "if .code_frame then .code_frame += 16777206 else . end | "
          "if .time_us then .time_us += 83886030000 else . end | "
          "if .arrived_us then .arrived_us += 83886030000 else . end else . end' "
          "$end.jsonl >late-$end.jsonl || exit; done");
    const char *late = shell("wirange stats --json late-*.jsonl");
    cr_expect_eq(both_classes(late, "collided"), both_classes(joined, "collided"));
    cr_expect_eq(both_classes(late, "missed"), both_classes(joined, "missed"));
}

Test(link, without_a_duration_both_end_when_the_stations_are_done)
{
    write_file("few.conf", "cell { latency = 1  bandwidth = 7MHz }\n"
                           "stations few { per_frame = 3 }\n");
    together(RUN "bs few.conf --radio zmq:ipc://cell --peers 1",
             RUN "ms few.conf --radio zmq:ipc://cell --json >ms.json", ":");
    cr_expect_eq(number_in("ms.json", "ranging.public.entered"), 3);
}

Test(link, blocked_callers_redial_until_each_has_had_the_one_channel)
{
    write_file("few.conf", "cell { latency = 1 }  admission { policy = loss  channels = 1 }\n"
                           "stations few { per_frame = 3  hold = 50ms  hold_law = fixed\n"
                           "  redial_share = 100%  redial_after = 10ms  redial_limit = 20 }\n");
    together(RUN "bs few.conf --radio zmq:ipc://cell --peers 1 --log bs.jsonl",
             RUN "ms few.conf --radio zmq:ipc://cell --log ms.jsonl", ":");
    const char *joined = shell("wirange stats --json bs.jsonl ms.jsonl");
    cr_expect_eq(json_number(joined, "outcome.public.callers"), 3);
    cr_expect_eq(json_number(joined, "outcome.public.connected"), 3);
    cr_expect_geq(json_number(joined, "admission.public.offered"), 5);
    cr_expect_float_eq(3 * json_number(joined, "outcome.public.attempts_per_caller"),
                       json_number(joined, "admission.public.offered"), 1e-3);
}

Test(link, stations_join_a_running_cell_and_a_signal_ends_both_cleanly)
{
    shell("mkfifo said; " BS FEW
          "--set duration=none --set radio.pace=free --log bs.jsonl 2>said & "
          "bs=$!; { read -r && " MS "--set duration=300ms --log ms.jsonl; status=$?; kill $bs; "
          "cat; } <said; wait $bs && exit $status");
    cr_expect_gt(json_number(shell("jq -s '.[1]' ms.jsonl"), "frame"), 0);
    expect_contains(shell("tail -1 bs.jsonl"), "trial_end");
    cr_expect_eq(both_classes(shell("wirange stats --json bs.jsonl ms.jsonl"), "entered"), 20);
}

Test(link, a_signal_ends_a_process_that_is_still_waiting)
{
    shell("mkfifo said; " BS "--peers 1 --log bs.jsonl 2>said & "
          "{ read -r && kill -INT $! && cat; } <said && wait $! && wirange stats bs.jsonl");
    shell(MS "--log ms.jsonl 2>said & "
             "{ read -r && kill -HUP $! && cat; } <said && wait $! && wirange stats ms.jsonl");
}

Test(link, a_process_that_is_killed_has_logged_all_that_it_did)
{
    shell(BS FEW "--peers 1 --set duration=none --log bs.jsonl & bs=$!; "
                 "wirange ms $ROOT/configs/trial.conf --radio zmq:ipc://cell --log ms.jsonl "
                 "--set duration=100s --set stations.responders.per_frame=0 & "
                 "until [[ $(grep -cs entered ms.jsonl) == 20 ]]; do "
                 "kill -0 $bs || break; sleep 0.02; done; kill -9 $! && wait $bs");
    const shell_result joined = shell_try("wirange stats --json bs.jsonl ms.jsonl");
    cr_expect_eq(both_classes(joined.out, "entered"), 20);
    expect_contains(joined.err, "the log is cut off");
    expect_contains(shell("head -1 ms.jsonl | wirange stats bs.jsonl - 2>&1"), "is cut off");
}

Test(link, a_capture_that_fails_leaves_a_whole_log)
{
    const shell_result result =
        shell_try(BS FEW "--set radio.pace=free --log bs.jsonl --pcap >(head -c 100 >/dev/null)");
    cr_expect_eq(result.status, 1);
    expect_contains(result.err, "cannot write");
    expect_contains(shell("tail -1 bs.jsonl"), "trial_end");
}

static shell_result stations_against(const char *at_bs, const char *at_ms)
{
    return shell_try(BS FEW
                     "--peers 1 --set duration=none --set ranging.codes=16 %s >/dev/null 2>&1 & " MS
                     "--set duration=550ms %s; status=$?; wait $! && exit $status",
                     at_bs, at_ms);
}

Test(link, stations_say_when_there_is_no_preamble_or_no_map)
{
    shell_result result = stations_against("", "--set channel.snr=-30dB --set radio.search=100ms");
    cr_expect_eq(result.status, 1);
    expect_contains(result.err, "found no cell in 0.1 s of samples: no preamble");
    result = stations_against("", "--set channel.snr=-4dB --set radio.search=100ms");
    cr_expect_eq(result.status, 1);
    expect_contains(result.err, "no map");
    result = stations_against("--set cell.latency=3", "--set cell.latency=2");
    cr_expect_eq(result.status, 2);
    expect_contains(result.err, "cell.latency is not 2");
}

Test(link, stations_count_what_a_weak_downlink_damages)
{
    cr_expect_eq(json_number(stations_against("", "").out, "link.pdus_damaged"), 0);
    cr_expect_gt(
        json_number(stations_against("", "--set channel.snr=4dB").out, "link.pdus_damaged"), 0);
}

Test(link, stations_say_when_there_is_no_answer_or_they_are_aborted)
{
    shell_result result = stations_against("--set channel.snr=-40dB", "");
    cr_expect_eq(result.status, 0);
    expect_contains(result.err, "25 still outside at the end: no answer");
    result = stations_against("--set cell.max_stations=4", "");
    expect_contains(result.err, "aborted: the base station has no CIDs left");
    expect_contains(result.out, "\"obstacle\": \"aborted\"");
}

Test(link, each_side_hears_the_same_from_its_own_recording)
{
#define SHORT "$ROOT/configs/trial.conf --set duration=80ms "
    together(RUN "bs " SHORT "--radio zmq:ipc://cell --peers 1 --record up --log bs.jsonl",
             RUN "ms " SHORT "--radio zmq:ipc://cell --record down --log ms.jsonl", ":");
    shell(RUN "bs " SHORT "--radio sigmf:up.sigmf-meta --log bs2.jsonl");
    shell(RUN "ms " SHORT "--radio sigmf:down.sigmf-meta --log ms2.jsonl");
    expect_contains(read_file("ms.jsonl"), "entered");
    shell("for end in bs ms; do diff <(tail +2 $end.jsonl) <(tail +2 ${end}2.jsonl) >&2 || exit; "
          "done");
    cr_expect_str_eq(shell("wirange detect up.sigmf-meta --recorded-scenario --json | "
                           "jq -c '[.frame, .code]' | sort"),
                     shell("jq -c 'select(.event == \"code_heard\") | [.frame, .code]' bs.jsonl | "
                           "sort"));
    const shell_result result =
        shell_try(RUN "ms " SHORT "--radio sigmf:down.sigmf-meta --record down --force");
#undef SHORT
    cr_expect_eq(result.status, 2);
    expect_contains(result.err, "is named twice");
}

Test(link, mistakes_are_named_and_leave_no_files)
{
    static const char *const CASES[][2] = {
        {"bs", "expected --radio"},
        {"ms --radio b200", "--radio: expected a radio such as"},
        {"ms --radio zmq:cell", "expected an endpoint"},
        {"bs --radio sigmf:absent", "absent"},
        {"bs --radio sigmf:absent --peers 1", "only a ZeroMQ radio has peers"},
        {"bs --radio zmq:ipc://cell --pcap log", "is named twice"},
    };
    for (size_t i = 0; i < sizeof CASES / sizeof *CASES; i++) {
        const shell_result result =
            shell_try(RUN "%s $ROOT/configs/trial.conf --log log", CASES[i][0]);
        cr_expect_eq(result.status, 2, "%s", CASES[i][0]);
        expect_contains(result.err, CASES[i][1]);
    }
    shell("test ! -e log");
}

Test(link, stored_logs_of_a_trial_with_faults_are_still_read)
{
    const char *joined = shell("wirange stats --json $ROOT/tests/radio/samples/{bs,ms}.jsonl");
    cr_expect_eq(json_number(joined, "ranging.public.entered"), 2);
    expect_contains(shell("cat $ROOT/tests/radio/samples/bs.jsonl"), "radio_fault");
}

Test(link, the_program_does_not_link_uhd)
{
    const char *libraries = shell("ldd \"$(command -v wirange)\"");
    expect_contains(libraries, "libzmq");
    cr_expect_null(strstr(libraries, "libuhd"));
}

/* The pipe takes 64 kB, and is read only when the log shows that the run has ended. */
Test(link, a_capture_that_cannot_be_written_yet_holds_up_no_frame)
{
    write_file("s.conf",
               "phy = full  duration = 150ms  stations a { per_frame = 12  frames = 20 }");
    shell(
        "wirange run s.conf --record air >/dev/null 2>&1 && mkfifo slow.pcap && "
        "{ { until grep -qs trial_end log || ((SECONDS > 110)); do sleep 0.05; done; wc -c; } <slow.pcap >bytes & } && "
        "timeout 100 wirange bs s.conf --radio sigmf:air.sigmf-meta --pcap slow.pcap --force "
        "--log log && wait");
    cr_expect_gt(strtol(read_file("bytes"), NULL, 10), 80000);
}

Test(link, a_latency_that_real_time_cannot_keep_is_refused)
{
    const shell_result result = shell_try("timeout 60 wirange bs $ROOT/configs/trial.conf --radio "
                                          "zmq:ipc://cell --set cell.latency=1");
    cr_expect_eq(result.status, 2);
    expect_contains(result.err, "every downlink late");
}
