/* The code after RNG-RSP "continue", as logs, captures and recordings show it. */
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "tests/support/shell.h"

TestSuite(follow_up, .init = shell_enter, .fini = shell_leave);

#define RUN "wirange run s.conf --json --force --log log "

static void enter_with_three_classes(void)
{
    write_file("s.conf", "channel { snr = 20dB }  cell { responses_per_frame = 20 }\n"
                         "stations e { class = emergency  per_frame = 1  frames = 6 }\n"
                         "stations h { class = handoff    per_frame = 1  frames = 4 }\n"
                         "stations p { class = public     per_frame = 1  frames = 6 }\n");
}

/* The different values that `fields` takes over the follow-up codes of the log. */
static const char *follow_ups(const char *fields)
{
    return shell("jq -sf $ROOT/tests/emu/follow_ups.jq log | jq -j 'map(%s) | unique | tojson' | "
                 "tr -d '\"'",
                 fields);
}

Test(follow_up, it_is_an_entry_code_in_the_region_that_the_rule_names)
{
    enter_with_three_classes();
    const char *fields = "[.purpose, .first_code, .is_periodic, .answer.status]";
    shell(RUN);
    cr_expect_str_eq(follow_ups(fields), "[[handover,144,true,success],[initial,0,true,success]]");
    shell(RUN "--set ranging.request_symbols=3");
    cr_expect_str_eq(follow_ups(fields), "[[handover,144,true,success],[initial,0,true,success]]");
    shell(RUN "--set ranging.follow_up=initial");
    cr_expect_str_eq(follow_ups(fields),
                     "[[handover,144,false,success],[initial,0,false,success]]");
}

Test(follow_up, tshark_sees_initial_codes_succeed_in_the_periodic_region)
{
    write_file("s.conf",
               "phy = full  channel { snr = 20dB }  cell { radius = 8km }\n"
               "ranging { false_alarm_rate = 1e-9 }  stations p { per_frame = 1  frames = 6 }\n");
    shell(RUN "--pcap air.pcap");
    /* Method 2 is periodic ranging over one symbol. It has the uplink's last two symbols. */
    cr_expect_str_eq(shell("tshark -r air.pcap -T fields -ewmx.ulmap.uiuc12.{method,symofs,numsym} "
                           "| grep , | sort -u"),
                     "0,2\t0,16\t16,2\n");
    cr_expect_str_eq(
        shell("tshark -r air.pcap -Y wmx.rng_rsp.ranging_code_index -T fields "
              "-ewmx.rng_rsp.{ranging_status,time_symbol_reference,ranging_code_index} "
              "| awk '{ n[$1 \" \" ($2 >= 16) \" \" ($3 < 128)]++ } "
              "END { for (k in n) print k, n[k] }' | sort"),
        "1 0 1 6\n3 1 1 6\n");
}

/* This recording has no downlink, so the scenario alone says where to search. */
Test(follow_up, detect_searches_the_periodic_region_unless_the_rule_is_initial)
{
    write_file("s.conf",
               "cell { radius = 8km }  ranging { false_alarm_rate = 1e-9 }\n"
               "duration = 30ms  priority { code_share = 25% }\n"
               "stations e { class = emergency  per_frame = 3 }  stations p { per_frame = 3 }");
    shell(RUN "--record air");
    const char *count = "--recorded-scenario --json | "
                        "jq -s 'map(select(.symbol >= 16)) | length'";
    cr_expect_str_eq(shell("wirange detect air.sigmf-meta %s", count), "6\n");
    expect_contains(
        shell_try("wirange detect air.sigmf-meta --set ranging.follow_up=initial %s", count).err,
        "another layout");
    /* As a release without the key would have stored its scenario. */
    shell("sed -i 's/follow_up = periodic//' air.sigmf-meta");
    cr_expect_str_eq(shell("wirange detect air.sigmf-meta %s", count), "0\n");
}

Test(follow_up, files_of_a_release_without_the_key_ran_under_the_initial_rule)
{
    expect_contains(shell("wirange report $ROOT/tests/analysis/samples/log-1.jsonl -o l.html && "
                          "cat l.html"),
                    "follow_up = initial");
    expect_contains(shell("wirange report $ROOT/tests/analysis/samples/sweep-1.csv -o s.html && "
                          "cat s.html"),
                    "follow_up = initial");
}

/* An answer takes 2 frames, and the delay adds 4. */
Test(follow_up, the_public_delay_spares_emergency_stations_there_too)
{
    static const struct {
        const char *options;
        const char *expected;
    } CASES[] = {
        {"--set priority.zone=split --set priority.zone_share=10%",
         "[[emergency,emergency,2],[handoff,public,6],[public,public,6]]"},
        {"--set priority.code_share=25%", "[[emergency,open,2],[handoff,open,6],[public,open,6]]"},
        {"--set priority.zone=exclusive --set duration=200ms", "[[emergency,emergency,2]]"},
        {"--set priority.zone=split --set stations.e.legacy=true",
         "[[emergency,public,6],[handoff,public,6],[public,public,6]]"},
    };
    enter_with_three_classes();
    for (size_t i = 0; i < sizeof CASES / sizeof *CASES; i++) {
        shell(RUN "--set priority.public_delay=20ms %s", CASES[i].options);
        cr_expect_str_eq(follow_ups(".is_periodic"), "[true]");
        cr_expect_str_eq(follow_ups("[.class, .zone, .wait]"), CASES[i].expected, "%s",
                         CASES[i].options);
    }
}

Test(follow_up, stations_that_cannot_use_the_periodic_region_stay_in_the_initial_one)
{
    enter_with_three_classes();
    const shell_result one =
        shell_try(RUN "--set cell.bandwidth=8.75MHz --set ranging.opportunities=6 "
                      "--set priority.zone=split --set priority.public_delay=20ms");
    expect_contains(one.err, "stations 'e' follow up in the initial region");
    cr_expect_null(strstr(one.err, "stations 'p'"));
    cr_expect_str_eq(follow_ups("[.class, .is_periodic, .wait]"),
                     "[[emergency,false,2],[handoff,true,6],[public,true,6]]");

    const char *few = "--set ranging.request_symbols=3 --set ranging.handover_codes=2";
    expect_contains(shell_try(RUN "%s", few).err, "stations 'h' follow up in the initial region");
    cr_expect_str_eq(follow_ups("[.class, .is_periodic, .answer.status]"),
                     "[[emergency,true,success],[handoff,false,success],[public,true,success]]");
    expect_contains(shell_try("wirange sweep s.conf -o s.csv --vary seed=1,2 %s", few).err,
                    "stations 'h' follow up in the initial region");
}

/* Eight stations arrive together, far enough away to need a correction. Those that then follow up
 * together share 4 opportunities of 4 codes, where n collide n (1 - (15/16)^(n-1)) times. */
Test(follow_up, collisions_there_match_the_closed_form_and_are_counted)
{
    write_file("s.conf", "trials = 60  duration = 25ms  ranging { codes = 4 }\n"
                         "channel { snr = 20dB }  stations p { per_frame = 8 }\n");
    const char *json = shell(RUN);
    const char *counted =
        shell("jq -s 'def collided: group_by([.trial, .frame, .opportunity, .code]) "
              "| map(length | select(. > 1)) | add; map(select(.event == \"code_sent\")) "
              "| {all: collided, attempts: length} + (map(select(.opportunity >= 16)) "
              "| {periodic: collided, expected: (group_by(.trial) "
              "| map(length | . * (1 - pow(15 / 16; . - 1))) | add)})' log");
    const double expected = json_number(counted, "expected");
    cr_expect_gt(expected, 120);
    cr_expect_float_eq(json_number(counted, "periodic"), expected, 3 * sqrt(2 * expected));
    cr_expect_eq(json_number(json, "ranging.public.collided"), json_number(counted, "all"));
    cr_expect_eq(json_number(json, "ranging.public.attempts"), json_number(counted, "attempts"));
}

Test(follow_up, stations_still_enter_a_cell_of_the_initial_rule_and_stats_says_why_slowly)
{
    write_file("s.conf", "phy = full  duration = 200ms  channel { snr = 20dB }\n"
                         "ranging { opportunities = 4 }  stations p { per_frame = 3 }\n");
    shell("timeout 120 wirange bs s.conf --radio zmq:ipc://cell --peers 1 --jobs 1 --log bs.jsonl "
          "--set ranging.follow_up=initial & "
          "timeout 120 wirange ms s.conf --radio zmq:ipc://cell --log ms.jsonl && wait $!");
    const shell_result joined = shell_try("wirange stats --json bs.jsonl ms.jsonl");
    expect_contains(joined.err, "ms.jsonl: ranging.follow_up is periodic, and initial at the base");
    cr_expect_eq(json_number(joined.out, "ranging.public.entered"), 3);
    cr_expect_eq(json_number(joined.out, "ranging.public.missed"), 3);
}
