/* Captures, as stock tshark reads them. */
#include <string.h>

#include "tests/support/shell.h"

TestSuite(air_capture, .init = shell_enter, .fini = shell_leave);

static const char *compare_with_log(const char *scenario)
{
    shell("wirange run %s --pcap air.pcap --log log --json > summary", scenario);
    shell(
        "tshark -r air.pcap -T json -e frame.time_delta -e eth.dst -e _ws.malformed -e _ws.expert "
        "-e m2m.frame_number "
        "-ewmx.{macmgtmsgtype,genericCid,genericCrc.status} "
        "-ewmx.{dlmap.phy_fnum,dlmap.ie.diuc,dsa.confirmation_code,ucd.burst.fec,dcd.burst.fec} "
        "-ewmx.cdma.ranging_{code,symbol_offset,subchannel_offset} "
        "-ewmx.ulmap.uiuc14.{idx,sym,sub,code,rep} "
        "-ewmx.rng_rsp.{power_level_adjust,offset_freq_adjust,ranging_status,basic_cid} "
        "-ewmx.rng_rsp.{eight_bit_frame_num,{time_symbol,subchannel}_reference,ranging_code_index} "
        "> packets");
    cr_expect_str_eq(
        shell("jq -c '.[]._source.layers | select(has(\"_ws.malformed\") or has(\"_ws.expert\") or "
              ".[\"wmx.genericCrc.status\"][0] == \"0\" or .[\"frame.time_delta\"][0][0:1] == "
              "\"-\")' packets"),
        "");
    shell("tshark -r air.pcap -Y wmx.rng_rsp.timing_adjust -T pdml | "
          "grep -oP 'timing_adjust.*value=.\\K\\w+' > timings");
    const char *report = shell("jq -nr --slurpfile packets packets --slurpfile log log --rawfile "
                               "timings timings -f $ROOT/tests/emu/compare.jq");
    cr_expect_null(strchr(report, '['), "%s", report);
    return report;
}

static const char *values_of(const char *field)
{
    return shell("jq -c '[.[]._source.layers[\"wmx.%s\"][]? | tonumber? // .] | unique' packets",
                 field);
}

Test(air_capture, the_trial_runs_and_its_capture_says_what_its_log_says)
{
    const char *report = compare_with_log("$ROOT/configs/trial.conf");
    expect_contains(report, "frames 400 equal");
    expect_contains(report, "entries 25 equal");
    expect_contains(report, "decisions 25 equal");
    expect_contains(report, "preemptions 3 equal");
}

/* The one channel goes to a caller, a responder, the caller again, and a handoff that has waited
 * for longer than a station waits for any answer. */
Test(air_capture, waiting_preemption_resumption_and_hanging_up_cross_the_air)
{
    write_file("s.conf",
               "phy = full  channel { snr = 25dB }\n"
               "cell { downlink_modulation = 16qam-3/4  uplink_modulation = qpsk-3/4  "
               "uplink_repetition = 2 }\n"
               "stations caller { per_frame = 1  hold = 1.6s  hold_law = fixed }\n"
               "stations mover { class = handoff  per_frame = 1  start = 200ms  hold = 50ms  "
               "hold_law = fixed }\n"
               "stations responder { class = emergency  per_frame = 1  start = 100ms  hold = 1.6s  "
               "hold_law = fixed }\n"
               "admission { policy = threshold  channels = 1  queue handoff { length = 2 } }");
    const char *report = compare_with_log("s.conf");
    expect_contains(report, "preemptions 1 equal");
    expect_contains(report, "resumptions 2 equal");
    expect_contains(report, "hang-ups 3 equal");
    cr_expect_str_eq(values_of("dlmap.ie.diuc"), "[0,1]\n");
    cr_expect_str_eq(values_of("dcd.burst.fec"), "[0,3]\n");
    cr_expect_str_eq(values_of("ucd.burst.fec"), "[\"0x01\"]\n");
    cr_expect_str_eq(values_of("ulmap.uiuc14.rep"), "[1]\n");
}

Test(air_capture, a_capture_that_cannot_be_written_fails_the_run)
{
    const shell_result result = shell_try(
        "trap '' XFSZ; ulimit -f 8; wirange run $ROOT/configs/trial.conf --pcap air.pcap");
    cr_expect_eq(result.status, 1);
    expect_contains(result.err, "air.pcap: cannot write");
}
