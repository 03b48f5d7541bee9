/* The link in real time. Where both devices run in the test's one thread, each stands still while
 * the other is used. These tests expect only what holds however slow the machine is. */
#include <pthread.h>
#include <signal.h>
#include <sys/prctl.h>
#include <sys/wait.h>
#include <unistd.h>

#include "radio/device.h"
#include "tests/support/shell.h"

enum { RATE_HZ = 100000 };

static const int64_t MS = RATE_HZ / 1000;
static wr_error error;
static wr_device *server;
static wr_device *peer;

static wr_device *open_end(bool is_server, bool is_paced)
{
    const wr_radio_config config = {
        .address = {&wr_zmq_driver, "ipc://cell"},
        .sample_rate_hz = RATE_HZ,
        .horizon_samples = 60 * RATE_HZ,
        .timeout_s = 100,
        .zmq = {is_server, 1, is_paced, .lookahead_samples = RATE_HZ / 100, .search_s = 100},
    };
    wr_device *device = wr_zmq_driver.open(&config, &error);
    cr_assert_not_null(device, "%s", error.message);
    return device;
}

typedef struct {
    int64_t end;
    int64_t pulse; /* the time of the last sample that was not 0, or -1 */
} reading;

static reading read_some(wr_device *device)
{
    static wr_sample samples[WR_DEVICE_BLOCK_SAMPLES];
    wr_span got;
    cr_assert(device->receive(device, samples, 2 * (size_t)MS, &got, &error), "%s", error.message);
    const int64_t now = device->now(device);
    cr_assert(now == WR_NO_CLOCK || got.count == 0 || now >= wr_span_end(got) - 1);
    reading read = {wr_span_end(got), -1};
    for (size_t i = 0; i < got.count; i++) {
        read.pulse = got.samples[i] != 0 ? got.time + (int64_t)i : read.pulse;
    }
    return read;
}

static void enter(void)
{
    shell_enter();
    alarm(120);
}

TestSuite(zmq_real_time, .init = enter, .fini = shell_leave);

static void open_link(void)
{
    server = open_end(true, true);
    peer = open_end(false, false);
    cr_expect_eq(server->now(server), WR_NO_CLOCK);
    while (server->now(server) == WR_NO_CLOCK || peer->now(peer) == WR_NO_CLOCK) {
        read_some(peer);
        read_some(server);
    }
}

static void close_link(void)
{
    peer->close(peer);
    server->close(server);
}

static void send_pulse(wr_device *device, int64_t time)
{
    cr_assert(device->transmit(device, (wr_span){&(wr_sample){1}, 1, time}, &error));
}

/* Sends pulses, at multiples of 10 ms and with ever more notice, until the other end hears one. */
static int64_t pass_pulse(wr_device *from, wr_device *to)
{
    for (int64_t notice = 20 * MS;; notice += 10 * MS) {
        const int64_t time = (from->now(from) + notice) / (10 * MS) * (10 * MS);
        send_pulse(from, time);
        while (read_some(from).end < time + 10 * MS) {
            const int64_t pulse = read_some(to).pulse;
            if (pulse >= 0) {
                return pulse;
            }
        }
    }
}

static void run_alone(wr_device *device, int64_t samples)
{
    const int64_t end = device->now(device) + samples;
    while (read_some(device).end < end) {
    }
}

Test(zmq_real_time, bursts_keep_their_times_both_ways)
{
    open_link();
    cr_expect_eq(pass_pulse(server, peer) % (10 * MS), 0);
    cr_expect_eq(pass_pulse(peer, server) % (10 * MS), 0);
    close_link();
}

Test(zmq_real_time, a_burst_is_late_by_the_clock_whatever_has_been_received)
{
    open_link();
    wr_device *const ends[] = {server, peer};
    for (int i = 0; i < 2; i++) {
        const int64_t time = ends[i]->now(ends[i]) + 5 * MS;
        nanosleep(&(struct timespec){.tv_nsec = 6000000}, NULL);
        send_pulse(ends[i], time);
        cr_expect_eq(ends[i]->status.faults[WR_FAULT_LATE], 1);
    }
    close_link();
}

Test(zmq_real_time, a_stopped_end_shows_as_faults_and_does_not_hold_the_other)
{
    open_link();
    wr_device *const ends[] = {server, peer};
    for (int i = 0; i < 2; i++) {
        wr_device *running = ends[i];
        wr_device *stopped = ends[1 - i];
        run_alone(running, 60 * MS);
        while (running->status.faults[WR_FAULT_TIMEOUT] == 0) {
            read_some(running);
        }
        const uint64_t overflows = stopped->status.faults[WR_FAULT_OVERFLOW];
        const int64_t resumed = stopped->now(stopped);
        cr_expect_gt(read_some(stopped).end, resumed);
        cr_expect_gt(stopped->status.faults[WR_FAULT_OVERFLOW], overflows);
        cr_expect_eq(pass_pulse(stopped, running) % (10 * MS), 0);
    }
    close_link();
}

/* A process that waits for SIGCONT, and then answers each pulse 100 ms later. */
static pid_t fork_server(bool is_paced)
{
    const pid_t child = fork();
    if (child == 0) {
        prctl(PR_SET_PDEATHSIG, SIGKILL);
        raise(SIGSTOP);
        for (server = open_end(true, is_paced);;) {
            const int64_t pulse = read_some(server).pulse;
            if (pulse >= 0) {
                send_pulse(server, pulse + 100 * MS);
            }
        }
    }
    cr_assert_eq(waitpid(child, NULL, WUNTRACED), child);
    return child;
}

Test(zmq_real_time, a_peer_follows_a_new_server_at_either_pace_and_its_time_goes_on)
{
    static const bool IS_PACED[] = {true, true, false, true};
    pid_t servers[4];
    for (int life = 0; life < 4; life++) {
        servers[life] = fork_server(IS_PACED[life]);
    }
    peer = open_end(false, false);
    reading last = {0};
    for (int life = 0; life < 4; life++) {
        /* Each life has its own place in the 10 ms, since the last may have left answers. */
        const int64_t place = life * MS;
        kill(servers[life], SIGCONT);
        for (int64_t sent = 0; last.pulse <= 0 || last.pulse % (10 * MS) != place;) {
            const reading next = read_some(peer);
            cr_assert_geq(next.end, last.end);
            last = next;
            const int64_t time = (last.end / (10 * MS) + 10) * 10 * MS + place;
            if (time > sent) {
                send_pulse(peer, sent = time);
            }
        }
        cr_expect_eq(peer->now(peer) != WR_NO_CLOCK, IS_PACED[life]);
        kill(servers[life], SIGKILL);
        waitpid(servers[life], NULL, 0);
    }
    peer->close(peer);
}

static void *close_server(void *device)
{
    ((wr_device *)device)->close(device);
    return NULL;
}

/* A server that closes waits for its peers to do so. */
Test(zmq_real_time, a_peer_ends_only_after_the_last_burst)
{
    open_link();
    pass_pulse(server, peer);
    pass_pulse(peer, server);
    const int64_t time = peer->now(peer) + 100 * MS;
    send_pulse(server, server->now(server) + 100 * MS);
    pthread_t closer;
    cr_assert_eq(pthread_create(&closer, NULL, close_server, server), 0);
    int64_t end = 0;
    while (!peer->status.has_ended) {
        end = read_some(peer).end;
    }
    cr_expect(end > time - 50 * MS || peer->status.faults[WR_FAULT_OVERFLOW] > 0);
    cr_expect_eq(read_some(peer).end, end);
    peer->close(peer);
    pthread_join(closer, NULL);
}
