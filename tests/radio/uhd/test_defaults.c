/* What the commands choose for a USRP, and what they pass on from UHD. */
#include <string.h>

#include "tests/radio/usrp_bench.h"
#include "tests/support/shell.h"

TestSuite(usrp_defaults, .init = usrp_enter, .fini = shell_leave);

static shell_result run_bs(const char *device, const char *options)
{
    return shell_try(
        "timeout -k 5 60 wirange bs $ROOT/configs/trial.conf --json --set duration=5ms "
        "--set radio.frequency=2.5GHz --set radio.tx_gain=30dB --set radio.pace=free "
        "--radio 'uhd:type=virtual,journal=journal,%s' %s",
        device, options);
}

static void expect_refusal(const char *device, const char *options, const char *message)
{
    const shell_result result = run_bs(device, options);
    cr_expect_eq(result.status, 2, "%s", options);
    expect_contains(result.err, message);
}

/* 100 ms at 11.2 MS/s is 4.48 MB, or 548 frames of 8176 bytes, and the 5 frames that a burst may be
 * ahead are 137. */
Test(usrp_defaults, buffers_suit_the_family_and_the_rate_unless_they_are_given)
{
    static const char *const CASES[][3] = {
        {"", "", "num_recv_frames=548,num_send_frames=137"},
        {"", "--set cell.bandwidth=7MHz --set cell.latency=4",
         "num_recv_frames=392,num_send_frames=118"},
        {"", "--set radio.sample_rate=30MHz", "num_recv_frames=642,num_send_frames=321"},
        {" num_recv_frames = 99", "", "num_send_frames=137"},
        {"recv_frame_size=16360,num_send_frames=64", "", "num_recv_frames=274"},
        {"model=x310", "", "recv_buff_size=5152000"},
        {"model=x310,recv_buff_size=9000000", "", ""},
        {"model=x310,resource=RIO0", "", ""},
        {"model=n210", "", ""},
    };
    for (size_t i = 0; i < sizeof CASES / sizeof *CASES; i++) {
        write_file("bs.json", run_bs(CASES[i][0], CASES[i][1]).out);
        cr_expect_str_eq(shell("jq -j .radio.added_arguments bs.json"), CASES[i][2], "case %zu", i);
        expect_contains(read_file("journal"), CASES[i][2]);
    }
}

Test(usrp_defaults, only_the_useful_messages_are_passed_on)
{
    const char *said = run_bs("usb=2,matches=2", "").err;
    expect_contains(said, "UHD is loading the FPGA image");
    expect_contains(said, "warning: the device is on USB 2");
    expect_contains(said, "several USRPs match");
    cr_expect_null(strstr(said, "loopback"));
    cr_expect_null(strstr(said, "INFO"));
    cr_expect_null(strstr(run_bs("usb=3", "").err, "warning"));
}

Test(usrp_defaults, a_channel_or_a_subdevice_is_used_for_everything)
{
    static const char *const WAYS[] = {"--set radio.channel=1", "--set radio.subdevice=B:0"};
    for (size_t i = 0; i < sizeof WAYS / sizeof *WAYS; i++) {
        cr_assert_eq(run_bs("", WAYS[i]).status, 0);
        const char *journal = read_file("journal");
        expect_contains(journal, "streamer rx of slot B\nstreamer tx of slot B");
        expect_contains(journal, "write dboards/B/tx_frontends/0/gains");
        cr_expect_null(strstr(journal, "dboards/A"));
        cr_expect_null(strstr(journal, i == 0 ? "dsps/0" : "dsps/1"));
    }
    expect_refusal("", "--set radio.channel=2", "this device has 2 rx channels");
    expect_refusal("", "--set radio.channel=1 --set radio.subdevice=B:0", "has 1 rx channel,");
    expect_refusal("", "--set radio.subdevice=A:B", "radio.subdevice = A:B: UHD cannot select it");
    shell("echo 'radio { subdevice = A:B }' | cat $ROOT/configs/trial.conf - >b.conf && "
          "wirange check b.conf");
}

Test(usrp_defaults, an_odd_divisor_is_avoided_or_refused)
{
    const char *json = run_bs("model=x310", "--set cell.bandwidth=7MHz").out;
    cr_expect_float_eq(json_number(json, "radio.sample_rate_hz"), 200e6 / 24, 1);
    expect_refusal("model=x310", "--set cell.bandwidth=7MHz --set radio.sample_rate=8MHz",
                   "over an odd number");
    cr_expect_eq(run_bs("model=x310", "--set radio.sample_rate=40MHz").status, 0);
}
