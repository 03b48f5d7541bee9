/* wirange probe on the virtual USRP, whose flaws are known. The host's margin depends on the host,
 * so the exit status of a sound set-up is not asserted here. */
#include <string.h>

#include "tests/radio/usrp_bench.h"
#include "tests/support/shell.h"

TestSuite(probe_usrp, .init = usrp_enter, .fini = shell_leave);

static shell_result probe(const char *device, const char *options)
{
    const shell_result result = shell_try(
        "timeout -k 5 120 wirange probe --json --duration 0.1s --set ranging.opportunities=2 --set "
        "radio.timeout=60s --set radio.pace=free --radio uhd:type=virtual,journal=journal,%s %s",
        device, options);
    write_file("probe.json", result.out);
    return result;
}

/* Of the checks of the radio that are not ok. */
static const char *verdicts(void)
{
    return shell("jq -j '.checks | to_entries[:8] | map(select(.value.verdict != \"ok\") | "
                 "\"\\(.key) \\(.value.verdict)\") | join(\", \")' probe.json");
}

#define TUNED "--set radio.frequency=2GHz "

Test(probe_usrp, it_never_touches_the_transmitter_and_needs_no_gain)
{
    static const char *const OPTIONS[] = {"", TUNED "--set radio.tx_gain=30dB",
                                          TUNED "--set radio.pace=auto"};
    for (size_t i = 0; i < sizeof OPTIONS / sizeof *OPTIONS; i++) {
        const char *json = probe(i == 2 ? "time=free" : "", OPTIONS[i]).out;
        cr_expect_geq(json_number(json, "stream.received_s"), 0.1);
        const char *journal = read_file("journal");
        expect_contains(journal, "streamer rx");
        expect_contains(journal, "stop\nclose");
        cr_expect_null(strstr(journal, "burst"));
        cr_expect_null(strstr(journal, "streamer tx"));
        cr_expect_null(strstr(journal, "tx_frontends"));
    }
    cr_expect_eq(probe("", TUNED "--set radio.tx_gain=70dB").status, 2);
}

Test(probe_usrp, it_measures_the_flaws_that_the_device_has)
{
    const char *json = probe("noise=-50,dc_offset=-20,tone1=1e6:-30", TUNED).out;
    /* Against a radio.rx_level of -25 dB. */
    cr_expect_float_eq(json_number(json, "stream.noise_db"), -25, 0.15);
    cr_expect_float_eq(json_number(json, "front_end.dc_db"), 5, 0.2);
    const char *tone = shell("jq '.front_end.tones[0]' probe.json");
    cr_expect_float_eq(json_number(tone, "frequency_hz"), 1e6, 10);
    cr_expect_float_eq(json_number(tone, "level_db"), -5, 0.2);
    expect_contains(verdicts(), "dc warning, tones warning");
}

Test(probe_usrp, each_fault_fails_its_own_check_and_the_exit_status)
{
    static const char *const CASES[][2] = {
        {"usb=2", "device failed"},
        {"overflow_every=0.02", "throughput failed"},
        {"noise=-28", "noise failed"},
        {"dc_offset=3", "clipping failed"},
    };
    for (size_t i = 0; i < sizeof CASES / sizeof *CASES; i++) {
        const shell_result result = probe(CASES[i][0], TUNED);
        cr_expect_eq(result.status, 1);
        expect_contains(verdicts(), CASES[i][1]);
        expect_contains(result.err, "these checks failed");
    }
    probe("", TUNED);
    cr_expect_str_empty(verdicts());
    expect_contains(probe("stall_at=0,stalls=99", TUNED).out, "the USRP sends no samples");
    /* No host makes a frame in the 30 us that this leaves. */
    expect_contains(probe("", TUNED "--set cell.latency=2 --set radio.lead=4.97ms").err,
                    "bs_margin");
    cr_expect_eq(probe("matches=0", TUNED).status, 1);
    expect_contains(verdicts(), "device failed, rate skipped");
}

Test(probe_usrp, the_rehearsal_is_a_working_link_at_the_devices_rate)
{
    const char *json = probe("model=n210", TUNED "$ROOT/configs/trial.conf --duration 0.3s --set "
                                                 "ranging.opportunities=8")
                           .out;
    cr_expect_eq(json_number(json, "radio.sample_rate_hz"), 12.5e6);
    cr_expect_eq(json_number(json, "host.latency_frames"), 3);
    cr_expect_eq(json_number(json, "host.arrivals"), 20);
    cr_expect_eq(json_number(json, "host.entries"), 20);
    cr_expect_gt(json_number(json, "host.bs_frame_ms.mean"), 0);
}
