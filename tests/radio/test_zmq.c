/* The hub runs in the test, and each peer in a process of its own. */
#include <math.h>
#include <signal.h>
#include <sys/wait.h>
#include <unistd.h>
#include <zmq.h>

#include "phy/radio/device.h"
#include "tests/radio/signals.h"
#include "tests/support/shell.h"

/* A peer that never answers must not hang the run. */
static void enter(void)
{
    shell_enter();
    alarm(120);
}

TestSuite(zmq, .init = enter, .fini = shell_leave);

enum { ECHO_DELAY = 2 * FRAME };

static wr_error error;

static wr_radio_config config_of(bool is_hub, uint32_t peers)
{
    return (wr_radio_config){
        .address = {WR_RADIO_ZMQ, "ipc://cell"},
        .sample_rate_hz = RATE_HZ,
        .horizon_samples = 4 * FRAME,
        .timeout_s = 60,
        .link = {.is_hub = is_hub, .awaited_peers = peers, .lookahead_samples = ECHO_DELAY},
    };
}

static wr_radio *open_hub(wr_radio_config config)
{
    wr_radio *hub = wr_radio_open(&config, &error);
    cr_assert_not_null(hub, "%s", error.message);
    return hub;
}

typedef struct {
    float gain;
    int64_t last_frame; /* or 0 to stay to the end */
    int signal_number;  /* what it then raises; 0 leaves in good order */
    double timeout_s;
    double rate_hz;
} part;

/* Sends back the start of every frame, two frames later. Returns the exit status. */
static int repeat(part role)
{
    wr_radio_config config = config_of(false, 0);
    config.timeout_s = role.timeout_s > 0 ? role.timeout_s : config.timeout_s;
    config.sample_rate_hz = role.rate_hz > 0 ? role.rate_hz : RATE_HZ;
    wr_radio *radio = wr_radio_open(&config, &error);
    while (radio != NULL && !wr_radio_status_of(radio)->has_ended) {
        const int64_t frame = (wr_radio_time(radio) + FRAME - BURST) / FRAME;
        if (role.last_frame > 0 && frame > role.last_frame) {
            role.last_frame = 0;
            if (role.signal_number == 0 || raise(role.signal_number) != 0) {
                break;
            }
        }
        wr_span got;
        if (!wr_radio_receive(radio, frame * FRAME, frame * FRAME + BURST, &got, &error)) {
            return error.status == WR_BAD_INPUT ? 2 : 1;
        }
        wr_sample echo[BURST];
        for (size_t i = 0; i < got.count; i++) {
            echo[i] = role.gain * got.samples[i];
        }
        wr_radio_transmit(radio, (wr_span){echo, got.count, got.time + ECHO_DELAY}, &error);
    }
    wr_radio_close(radio);
    return 0;
}

/* Before the hub opens, while this process has no ZeroMQ threads. */
static pid_t start_peer(part role, bool is_held)
{
    const pid_t child = fork();
    if (child == 0) {
        _exit(is_held && raise(SIGSTOP) != 0 ? 3 : repeat(role));
    }
    cr_assert(child > 0 && (!is_held || waitpid(child, NULL, WUNTRACED) == child));
    return child;
}

static int status_of(pid_t child)
{
    int status = 0;
    cr_assert_eq(waitpid(child, &status, 0), child);
    return WIFEXITED(status) ? WEXITSTATUS(status) : 128 + WTERMSIG(status);
}

/* Runs the hub's next frame, and compares its start with `gain` times what was sent before. */
static bool hears(wr_radio *hub, double gain)
{
    const int64_t frame = (wr_radio_time(hub) + FRAME - 1) / FRAME;
    send_burst(hub, frame * FRAME, 1);
    return burst_error_db(hub, frame * FRAME, 0, gain) < -120;
}

static void expect_frames(wr_radio *hub, int frames, double gain)
{
    for (int i = 0; i < frames; i++) {
        cr_assert(hears(hub, gain), "not %g at sample %ld", gain, (long)wr_radio_time(hub));
    }
}

static void run_until(wr_radio *hub, double gain)
{
    while (!hears(hub, gain)) {
    }
}

Test(zmq, uplinks_are_summed_to_the_sample_as_peers_join_and_leave)
{
    const pid_t stays = start_peer((part){.gain = 1}, false);
    const pid_t leaves = start_peer((part){.gain = 0.5F, .last_frame = 5}, false);
    const pid_t joins = start_peer((part){.gain = 0.25F}, true);
    wr_radio *hub = open_hub(config_of(true, 2));
    expect_frames(hub, 2, 0);
    expect_frames(hub, 6, 1.5);
    expect_frames(hub, 4, 1);
    cr_expect_eq(wr_radio_status_of(hub)->peers, 1);
    kill(joins, SIGCONT);
    run_until(hub, 1.25);
    expect_frames(hub, 10, 1.25);
    cr_expect_eq(faults_of(hub, WR_FAULT_LATE) + faults_of(hub, WR_FAULT_TIMEOUT), 0);
    wr_radio_close(hub);
    cr_expect_eq(status_of(stays) + status_of(leaves) + status_of(joins), 0);
}

Test(zmq, a_killed_peer_is_dropped_without_a_timeout)
{
    const pid_t stays = start_peer((part){.gain = 1}, false);
    const pid_t dies =
        start_peer((part){.gain = 2, .last_frame = 9, .signal_number = SIGKILL}, false);
    wr_radio *hub = open_hub(config_of(true, 2));
    run_until(hub, 3);
    run_until(hub, 1);
    expect_frames(hub, 10, 1);
    cr_expect_eq(wr_radio_status_of(hub)->peers, 1);
    cr_expect_eq(faults_of(hub, WR_FAULT_TIMEOUT), 0);
    wr_radio_close(hub);
    cr_expect_eq(status_of(stays), 0);
    cr_expect_eq(status_of(dies), 128 + SIGKILL);
}

Test(zmq, a_frozen_peer_is_passed_by_and_may_come_back)
{
    const pid_t freezes =
        start_peer((part){.gain = 2, .last_frame = 9, .signal_number = SIGSTOP}, false);
    wr_radio_config config = config_of(true, 1);
    config.timeout_s = 1;
    wr_radio *hub = open_hub(config);
    run_until(hub, 2);
    run_until(hub, 0);
    cr_assert_eq(waitpid(freezes, NULL, WUNTRACED), freezes);
    const uint64_t timeouts = faults_of(hub, WR_FAULT_TIMEOUT);
    for (int i = 0; i < 100; i++) {
        hears(hub, 0);
    }
    cr_expect_geq(faults_of(hub, WR_FAULT_TIMEOUT), 1);
    cr_expect_leq(faults_of(hub, WR_FAULT_TIMEOUT), timeouts + 1);
    kill(freezes, SIGCONT);
    run_until(hub, 2);
    wr_radio_close(hub);
    cr_expect_eq(status_of(freezes), 0);
}

Test(zmq, a_peer_gives_up_on_a_silent_hub_and_refuses_another_rate)
{
    const pid_t other = start_peer((part){.gain = 1, .rate_hz = 8e6}, false);
    const pid_t waits = start_peer((part){.gain = 1, .timeout_s = 0.2}, true);
    wr_radio *hub = open_hub(config_of(true, 1));
    int status = 0;
    while (waitpid(other, &status, WNOHANG) == 0) {
        cr_assert(wr_radio_receive(hub, 0, FRAME, &(wr_span){0}, &error));
    }
    cr_expect_eq(WEXITSTATUS(status), 2);
    cr_expect_not(wr_radio_status_of(hub)->has_begun);
    kill(waits, SIGCONT);
    hears(hub, 0);
    cr_expect_eq(status_of(waits), 1);
    wr_radio_close(hub);
}

Test(zmq, a_paced_hub_is_never_ahead_of_real_time)
{
    wr_radio_config config = config_of(true, 0);
    config.link = (wr_zmq_config){.is_hub = true, .is_paced = true, .noise_power = 0.01};
    wr_radio *hub = open_hub(config);
    const double start_s = wr_host_time_s();
    burst_error_db(hub, 20 * (int64_t)FRAME, 0, 0);
    cr_expect_geq(wr_host_time_s() - start_s, 0.1);
    const double level_db = wr_radio_level_db(&(wr_radio_status){0}, wr_radio_status_of(hub));
    cr_expect_float_eq(level_db, -20, 0.3);
    wr_radio_close(hub);
}

Test(zmq, messages_of_another_program_are_ignored)
{
    const pid_t peer = start_peer((part){.gain = 1}, false);
    wr_radio *hub = open_hub(config_of(true, 1));
    void *context = zmq_ctx_new();
    void *stranger = zmq_socket(context, ZMQ_DEALER);
    const char bytes[64] = "WRZ1\xff";
    cr_assert_eq(zmq_connect(stranger, "ipc://cell"), 0);
    for (size_t size = 0; size <= sizeof bytes; size++) {
        zmq_send(stranger, bytes, size, size % 3 == 0 ? ZMQ_SNDMORE : 0);
    }
    zmq_close(stranger);
    zmq_ctx_term(context);
    run_until(hub, 1);
    expect_frames(hub, 10, 1);
    cr_expect_eq(wr_radio_status_of(hub)->peers, 1);
    wr_radio_close(hub);
    cr_expect_eq(status_of(peer), 0);
}

Test(zmq, a_hub_replaces_neither_a_file_nor_another_hub)
{
    wr_radio_config config = config_of(true, 0);
    wr_radio *hub = open_hub(config);
    cr_expect_null(wr_radio_open(&config, &error));
    expect_contains(error.message, "another process is bound");
    wr_radio_close(hub);
    wr_radio_close(open_hub(config));

    write_file("notes", "kept");
    config.address.target = "ipc://notes";
    cr_expect_null(wr_radio_open(&config, &error));
    cr_expect_str_eq(read_file("notes"), "kept");
    config.address.target = "cell";
    cr_expect_null(wr_radio_open(&config, &error));
    expect_contains(error.message, "expected an endpoint");
}
