/* wirange probe on a recording and over ZeroMQ. */
#include "tests/support/shell.h"

#define RUN   "timeout -k 5 120 wirange "
#define FEW   "--set ranging.opportunities=2 "
#define PROBE RUN "probe --duration 0.1s " FEW

TestSuite(probe, .init = shell_enter, .fini = shell_leave);

Test(probe, it_finds_the_cell_in_a_recording_and_the_noise_in_its_pauses)
{
    shell("wirange run $ROOT/configs/trial.conf --set duration=50ms --set cell.preamble=7 "
          "--set channel.snr=17dB --record air");
    const char *json = shell(PROBE "--radio sigmf:air --json");
    cr_expect_eq(json_number(json, "cell.preamble"), 7);
    cr_expect_float_eq(json_number(json, "stream.noise_db"), -17, 0.3);
    cr_expect_eq(json_number(json, "stream.received_s"), 0.05);
    expect_contains(shell(PROBE "--radio sigmf:air"), "ok       a cell with preamble 7");
    expect_contains(shell(PROBE "--radio sigmf:air --set stations.late.class=public --set "
                                "stations.late.per_frame=50 --set stations.late.start=4.95s"),
                    "busier later on; time that with --duration 5s");
}

Test(probe, over_zeromq_it_is_a_silent_peer_or_says_that_nobody_is_there)
{
    expect_contains(shell(PROBE "--radio zmq:ipc://cell --set radio.timeout=0.1s"),
                    "no base station sent samples");
    const char *json = shell(
        RUN
        "bs $ROOT/configs/trial.conf --radio zmq:ipc://cell --peers 1 --set duration=none " FEW
        ">/dev/null & " PROBE
        "--radio zmq:ipc://cell --set radio.timeout=60s --set channel.snr=20dB --json && wait $!");
    cr_expect_float_eq(json_number(json, "cell.snr_db"), 20, 1.5);
    cr_expect_eq(json_number(json, "stream.received_s"), 0.1);
}

Test(probe, mistakes_are_bad_input)
{
    static const char *const CASES[][2] = {
        {"", "expected --radio"},
        {"--radio sigmf:absent", "absent"},
        {"--radio zmq:ipc://cell --duration 2h", "--duration: expected a time"},
    };
    for (size_t i = 0; i < sizeof CASES / sizeof *CASES; i++) {
        const shell_result result = shell_try(PROBE "%s", CASES[i][0]);
        cr_expect_eq(result.status, 2);
        expect_contains(result.err, CASES[i][1]);
    }
}
