/* The server runs in the test, and each peer in a process of its own. */
#include <math.h>
#include <signal.h>
#include <sys/prctl.h>
#include <sys/wait.h>
#include <unistd.h>
#include <zmq.h>

#include "radio/device.h"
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

static wr_radio_config config_of(bool is_server, uint32_t peers)
{
    return (wr_radio_config){
        .address = {&wr_zmq_driver, "ipc://cell"},
        .sample_rate_hz = RATE_HZ,
        .horizon_samples = 4 * FRAME,
        .timeout_s = 60,
        .zmq = {.is_server = is_server, .awaited_peers = peers, .lookahead_samples = ECHO_DELAY},
    };
}

static wr_radio *open_server(wr_radio_config config)
{
    wr_radio *server = wr_radio_open(&config, &error);
    cr_assert_not_null(server, "%s", error.message);
    return server;
}

typedef struct {
    float gain;
    int64_t last_frame; /* or 0 to stay to the end */
    int signal_number;  /* what it then raises; 0 leaves in good order */
    double timeout_s;
    double rate_hz;
} peer_behaviour;

/* Sends back the start of every frame, two frames later. Returns the exit status. */
static int run_echo_peer(peer_behaviour behaviour)
{
    wr_radio_config config = config_of(false, 0);
    config.timeout_s = behaviour.timeout_s > 0 ? behaviour.timeout_s : config.timeout_s;
    config.sample_rate_hz = behaviour.rate_hz > 0 ? behaviour.rate_hz : RATE_HZ;
    wr_radio *radio = wr_radio_open(&config, &error);
    while (radio != NULL && !wr_radio_status_of(radio)->has_ended) {
        const int64_t frame = (wr_radio_time(radio) + FRAME - BURST) / FRAME;
        if (behaviour.last_frame > 0 && frame > behaviour.last_frame) {
            behaviour.last_frame = 0;
            if (behaviour.signal_number == 0 || raise(behaviour.signal_number) != 0) {
                break;
            }
        }
        wr_span got;
        if (!wr_radio_receive(radio, frame * FRAME, frame * FRAME + BURST, &got, &error)) {
            return error.status == WR_BAD_INPUT ? 2 : 1;
        }
        wr_sample echo[BURST];
        for (size_t i = 0; i < got.count; i++) {
            echo[i] = behaviour.gain * got.samples[i];
        }
        wr_radio_transmit(radio, (wr_span){echo, got.count, got.time + ECHO_DELAY}, &error);
    }
    wr_radio_close(radio);
    return 0;
}

/* Before the server opens, while this process has no ZeroMQ threads. */
static pid_t start_peer(peer_behaviour behaviour, bool is_held)
{
    const pid_t child = fork();
    if (child == 0) {
        /* After a failed assertion, a stopped child would hold the runner's output open for ever.
         */
        prctl(PR_SET_PDEATHSIG, SIGKILL);
        _exit(is_held && raise(SIGSTOP) != 0 ? 3 : run_echo_peer(behaviour));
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

/* Runs the server's next frame, and compares its start with `gain` times what was sent before. */
static bool hears(wr_radio *server, double gain)
{
    const int64_t frame = (wr_radio_time(server) + FRAME - 1) / FRAME;
    send_burst(server, frame * FRAME, 1);
    return burst_error_db(server, frame * FRAME, 0, gain) < -120;
}

static void expect_frames(wr_radio *server, int frames, double gain)
{
    for (int i = 0; i < frames; i++) {
        cr_assert(hears(server, gain), "not %g at sample %ld", gain, (long)wr_radio_time(server));
    }
}

static void run_until(wr_radio *server, double gain)
{
    while (!hears(server, gain)) {
    }
}

Test(zmq, uplinks_are_summed_to_the_sample_as_peers_join_and_leave)
{
    const pid_t stays = start_peer((peer_behaviour){.gain = 1}, false);
    const pid_t leaves = start_peer((peer_behaviour){.gain = 0.5F, .last_frame = 5}, false);
    const pid_t joins = start_peer((peer_behaviour){.gain = 0.25F}, true);
    wr_radio *server = open_server(config_of(true, 2));
    expect_frames(server, 2, 0);
    expect_frames(server, 6, 1.5);
    expect_frames(server, 4, 1);
    cr_expect_eq(wr_radio_status_of(server)->peers, 1);
    kill(joins, SIGCONT);
    run_until(server, 1.25);
    expect_frames(server, 10, 1.25);
    cr_expect_eq(faults_of(server, WR_FAULT_LATE) + faults_of(server, WR_FAULT_TIMEOUT), 0);
    wr_radio_close(server);
    cr_expect_eq(status_of(stays) + status_of(leaves) + status_of(joins), 0);
}

Test(zmq, a_killed_peer_is_dropped_without_a_timeout)
{
    const pid_t stays = start_peer((peer_behaviour){.gain = 1}, false);
    const pid_t dies =
        start_peer((peer_behaviour){.gain = 2, .last_frame = 9, .signal_number = SIGKILL}, false);
    wr_radio *server = open_server(config_of(true, 2));
    run_until(server, 3);
    run_until(server, 1);
    expect_frames(server, 10, 1);
    cr_expect_eq(wr_radio_status_of(server)->peers, 1);
    cr_expect_eq(faults_of(server, WR_FAULT_TIMEOUT), 0);
    wr_radio_close(server);
    cr_expect_eq(status_of(stays), 0);
    cr_expect_eq(status_of(dies), 128 + SIGKILL);
}

Test(zmq, a_frozen_peer_times_out_and_may_come_back)
{
    const pid_t freezes =
        start_peer((peer_behaviour){.gain = 2, .last_frame = 9, .signal_number = SIGSTOP}, false);
    wr_radio_config config = config_of(true, 1);
    config.timeout_s = 1;
    wr_radio *server = open_server(config);
    run_until(server, 2);
    run_until(server, 0);
    cr_assert_eq(waitpid(freezes, NULL, WUNTRACED), freezes);
    const uint64_t timeouts = faults_of(server, WR_FAULT_TIMEOUT);
    for (int i = 0; i < 100; i++) {
        hears(server, 0);
    }
    cr_expect_geq(faults_of(server, WR_FAULT_TIMEOUT), 1);
    cr_expect_leq(faults_of(server, WR_FAULT_TIMEOUT), timeouts + 1);
    kill(freezes, SIGCONT);
    run_until(server, 2);
    wr_radio_close(server);
    cr_expect_eq(status_of(freezes), 0);
}

Test(zmq, a_peer_gives_up_on_a_silent_server_and_refuses_another_rate)
{
    const pid_t other = start_peer((peer_behaviour){.gain = 1, .rate_hz = 8e6}, false);
    const pid_t waits = start_peer((peer_behaviour){.gain = 1, .timeout_s = 0.2}, true);
    wr_radio *server = open_server(config_of(true, 1));
    int status = 0;
    while (waitpid(other, &status, WNOHANG) == 0) {
        cr_assert(wr_radio_receive(server, 0, FRAME, &(wr_span){0}, &error));
    }
    cr_expect_eq(WEXITSTATUS(status), 2);
    cr_expect_not(wr_radio_status_of(server)->has_begun);
    kill(waits, SIGCONT);
    hears(server, 0);
    cr_expect_eq(status_of(waits), 1);
    wr_radio_close(server);
}

Test(zmq, a_paced_server_is_never_ahead_of_real_time)
{
    wr_radio_config config = config_of(true, 0);
    config.zmq = (wr_zmq_config){.is_server = true, .is_paced = true};
    config.noise_power = 0.01;
    wr_radio *server = open_server(config);
    const double start_s = wr_host_time_s();
    burst_error_db(server, 20 * (int64_t)FRAME, 0, 0);
    cr_expect_geq(wr_host_time_s() - start_s, 0.1);
    const double level_db = wr_radio_level_db(&(wr_radio_status){0}, wr_radio_status_of(server));
    cr_expect_float_eq(level_db, -20, 0.3);
    wr_radio_close(server);
}

Test(zmq, messages_of_another_program_are_ignored)
{
    const pid_t peer = start_peer((peer_behaviour){.gain = 1}, false);
    wr_radio *server = open_server(config_of(true, 1));
    void *context = zmq_ctx_new();
    void *foreign = zmq_socket(context, ZMQ_DEALER);
    const char bytes[64] = "WRZ1\xff";
    cr_assert_eq(zmq_connect(foreign, "ipc://cell"), 0);
    for (size_t size = 0; size <= sizeof bytes; size++) {
        zmq_send(foreign, bytes, size, size % 3 == 0 ? ZMQ_SNDMORE : 0);
    }
    zmq_close(foreign);
    zmq_ctx_term(context);
    run_until(server, 1);
    expect_frames(server, 10, 1);
    cr_expect_eq(wr_radio_status_of(server)->peers, 1);
    wr_radio_close(server);
    cr_expect_eq(status_of(peer), 0);
}

Test(zmq, a_server_replaces_neither_a_file_nor_another_server)
{
    wr_radio_config config = config_of(true, 0);
    wr_radio *server = open_server(config);
    cr_expect_null(wr_radio_open(&config, &error));
    expect_contains(error.message, "another process is bound");
    wr_radio_close(server);
    wr_radio_close(open_server(config));

    write_file("notes", "kept");
    config.address.target = "ipc://notes";
    cr_expect_null(wr_radio_open(&config, &error));
    cr_expect_str_eq(read_file("notes"), "kept");
    config.address.target = "cell";
    cr_expect_null(wr_radio_open(&config, &error));
    expect_contains(error.message, "expected an endpoint");
}
