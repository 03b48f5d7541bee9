/* Shedding load and catching up, on virtual USRPs that charge stated costs to their clocks, so that
 * nothing here depends on the machine's speed. */
#include "tests/radio/usrp_bench.h"
#include "tests/support/shell.h"

TestSuite(deadlines, .init = usrp_enter, .fini = shell_leave);

#define END(command)                                                                               \
    "timeout -k 5 200 wirange " command " s.conf --json --log " command ".jsonl >" command         \
    ".json 2>" command                                                                             \
    ".err --radio uhd:type=virtual,time=charged,loss=70,noise=-45,link=ipc://air"

/* The ends ask the time before each opportunity or code, so `query_cost` is what that takes. */
static const char *run_link(const char *stations, const char *bs_device, const char *ms_device)
{
    shell("echo 'radio { frequency = 2.5GHz  tx_gain = 30dB  rx_gain = 30dB  pace = free }\n"
          "priority { zone = split  zone_share = 25%%  code_share = 25%% }\n%s' > s.conf",
          stations);
    shell(END("bs") ",peers=1,%s --jobs 1 & " END("ms") ",%s && wait $!", bs_device, ms_device);
    return shell("wirange stats --json bs.jsonl ms.jsonl");
}

static double fault_count(const char *end, const char *fault)
{
    return json_number(shell("jq '{count: .radio.faults.%s}' %s.json", fault, end), "count");
}

#define CROWD                                                                                      \
    "duration = 200ms  stations crowd { per_frame = 12  frames = 20 }\n"                           \
    "stations responders { class = emergency  per_frame = 1  frames = 12 }"

static void expect_only_the_public_to_suffer(const char *joined)
{
    cr_expect_eq(json_number(joined, "ranging.emergency.entered"), 12);
    cr_expect_eq(json_number(joined, "ranging.emergency.missed"), 0);
    cr_expect_gt(json_number(joined, "ranging.public.missed"), 40);
    cr_expect_gt(json_number(joined, "ranging.public.entered"), 0);
    cr_expect_eq(fault_count("bs", "late") + fault_count("ms", "late"), 0);
    expect_contains(joined, "did not keep up");
}

Test(deadlines, a_slow_detector_sheds_public_opportunities_and_no_burst_is_late)
{
    /* All 20 opportunities would take 6 ms. */
    expect_only_the_public_to_suffer(run_link(CROWD, "query_cost=300e-6", ""));
    cr_expect_gt(fault_count("bs", "shed_opportunities"), 200);
    expect_contains(read_file("bs.err"), "leaves some opportunities unsearched");
}

Test(deadlines, slow_stations_shed_public_codes_and_no_burst_is_late)
{
    const char *joined = run_link(CROWD, "", "query_cost=250e-6");
    expect_only_the_public_to_suffer(joined);
    cr_expect_gt(fault_count("ms", "shed_codes"), 40);
    cr_expect_eq(fault_count("bs", "shed_opportunities"), 0);
}

Test(deadlines, with_time_to_spare_nothing_is_shed)
{
    const char *joined = run_link(CROWD, "query_cost=10e-6", "query_cost=10e-6");
    cr_expect_eq(json_number(joined, "ranging.public.missed"), 0);
    expect_contains(joined, "\"link_faults\": null");
}

#define TRICKLE "duration = 400ms  stations a { per_frame = 1  frames = 60 }"

/* The pause is in frames 20 to 40, or a little earlier for the stations. */
static void expect_recovery(const char *end, const char *joined)
{
    cr_expect_geq(fault_count(end, "skipped_frames"), 15);
    cr_expect_leq(fault_count(end, "skipped_frames"), 24);
    cr_expect_gt(json_number(joined, "ranging.public.entered"), 30);
    cr_expect_str_eq(shell("jq -s 'map(select(.event == \"radio_fault\") | .frame) | max < 52' "
                           "bs.jsonl ms.jsonl"),
                     "true\n");
}

Test(deadlines, a_base_station_that_was_stopped_skips_to_the_present)
{
    expect_recovery("bs", run_link(TRICKLE, "pause=0.1,pause_at=0.17", ""));
    cr_expect_geq(fault_count("bs", "late"), 15);
}

Test(deadlines, stations_that_were_stopped_skip_to_the_present)
{
    expect_recovery("ms", run_link(TRICKLE, "", "pause=0.1,pause_at=0.17"));
}
