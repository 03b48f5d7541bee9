/* The virtual USRP's own timing, without libuhd. With a clock that runs free, these tests expect
 * only what holds however slow the machine is. */
#include <math.h>
#include <pthread.h>
#include <signal.h>
#include <stdio.h>
#include <sys/prctl.h>
#include <sys/wait.h>
#include <time.h>
#include <uhd/types/metadata.h>
#include <unistd.h>

#include "phy/frontend/level.h"
#include "tests/radio/virtual/board.h"
#include "tests/support/shell.h"

TestSuite(board, .init = shell_enter, .fini = shell_leave);

enum { RATE_HZ = 12500000, MOST = 1 << 17, B200_BUFFER = 30 * 2040 };
enum {
    OVERFLOW_CODE = UHD_RX_METADATA_ERROR_CODE_OVERFLOW,
    LATE = UHD_ASYNC_METADATA_EVENT_CODE_TIME_ERROR,
    UNDERFLOW_CODE = UHD_ASYNC_METADATA_EVENT_CODE_UNDERFLOW,
    ACK = UHD_ASYNC_METADATA_EVENT_CODE_BURST_ACK,
};

static const int64_t MS = RATE_HZ / 1000;
static const int64_t B200_PACKET = 2040;

static wr_error error;
static wr_sample halves[MOST];
static wr_sample heard[MOST];

static int64_t sample_of(long double time_s)
{
    return llroundl(time_s * RATE_HZ);
}

static int64_t now(board *self)
{
    return sample_of(board_time(self));
}

static board *open_board(const char *arguments, double rate_hz)
{
    board *self = board_open(arguments, &error);
    cr_assert_not_null(self, "%s", error.message);
    board_set(self, false, BOARD_RATE, rate_hz);
    board_set(self, false, BOARD_GAIN, 60);
    for (size_t i = 0; halves[MOST - 1] == 0; i++) {
        halves[i] = 0.5F;
    }
    return self;
}

static board *start(const char *arguments, double notice_s)
{
    board *self = open_board(arguments, RATE_HZ);
    cr_assert(board_make_streamer(self, &error), "%s", error.message);
    cr_assert(board_start(self, board_time(self) + notice_s, &error), "%s", error.message);
    return self;
}

static int64_t send_at(board *self, int64_t time, int64_t count, bool is_end, double timeout_s)
{
    return (int64_t)board_send(self, (const float *)halves, (size_t)count, timeout_s,
                               (board_stamp){(long double)time / RATE_HZ, true, is_end, 0});
}

/* The first of the last burst's reports. */
static int outcome(board *self)
{
    const int first = board_report(self, 0);
    while (board_report(self, 0) != 0) {
    }
    return first;
}

typedef struct {
    int64_t end;
    int64_t loud; /* samples of a burst */
    int64_t first_loud;
    int64_t gap_start;
    int64_t gap_end;
    int overflows;
} reception;

static reception receive_until(board *self, int64_t end)
{
    reception got = {.end = -1};
    while (got.end < end) {
        board_stamp stamp;
        const int64_t count = (int64_t)board_receive(self, (float *)heard, (size_t)MS, 10, &stamp);
        const int64_t time = sample_of(stamp.time_s);
        got.overflows += stamp.code == OVERFLOW_CODE;
        cr_assert(count > 0 || stamp.code == OVERFLOW_CODE);
        if (count > 0 && got.end >= 0 && time != got.end) {
            got.gap_start = got.end;
            got.gap_end = time;
        }
        got.end = count > 0 ? time + count : got.end;
        for (int64_t i = 0; i < count; i++) {
            if (fabsf(crealf(heard[i])) + fabsf(cimagf(heard[i])) > 0.25F && got.loud++ == 0) {
                got.first_loud = time + i;
            }
        }
    }
    return got;
}

Test(board, bad_arguments_are_named)
{
    static const char *const CASES[][2] = {
        {"time=fast", "time: expected lockstep, charged or free"},
        {"model=b100", "model: expected b200, n210 or x310"},
        {"time=charged,pause=3ms", "pause: expected a plain number"},
        {"send_cost=1e-3", "need time=charged"},
        {"recv_frame_size=8", "recv_frame_size from 40"},
        {"air=air", "air=FILE with time=free"},
        {"time=free,link=ipc://air", "air=FILE with time=free"},
    };
    for (size_t i = 0; i < sizeof CASES / sizeof *CASES; i++) {
        cr_assert_null(board_open(CASES[i][0], &error));
        expect_contains(error.message, CASES[i][1]);
    }
}

Test(board, a_pause_overflows_each_model_as_its_buffer_and_restart_say)
{
    /* The stream starts at 1 ms, and the pause comes as its 9th ms is read, at 10 ms. */
    static const struct {
        const char *arguments;
        int buffered;
        double resumes_ms;
    } CASES[] = {
        {"", B200_BUFFER, 111},
        {"num_recv_frames=100,recv_frame_size=4016", 128 * 1000, 111},
        {"model=x310", 1664 * 364, 160},
        {"model=n210,recv_buff_size=1e6", 679 * 363, 110},
        {"model=n210", 0, 0},
        {"num_recv_frames=700", 0, 0},
    };
    for (size_t i = 0; i < sizeof CASES / sizeof *CASES; i++) {
        char arguments[128];
        snprintf(arguments, sizeof arguments, "time=charged,latency=0,pause_at=0.01,pause=0.1,%s",
                 CASES[i].arguments);
        board *self = start(arguments, 1e-3);
        const reception got = receive_until(self, 170 * MS);
        cr_expect_eq(got.overflows, CASES[i].buffered > 0, "%s", arguments);
        if (CASES[i].buffered > 0) {
            cr_expect_eq(got.gap_start, 10 * MS + CASES[i].buffered, "%s", arguments);
            cr_expect_float_eq((double)got.gap_end / (double)MS, CASES[i].resumes_ms, 0.2, "%s",
                               arguments);
        }
        board_close(self);
    }
}

Test(board, samples_come_in_whole_packets_after_the_latency)
{
    board *self = start("time=charged,latency=1e-3,query_cost=2e-3,costs_from=1e-3", 1e-3);
    board_receive(self, (float *)heard, 2041, 1, &(board_stamp){0});
    cr_expect_eq(now(self), MS + 2 * B200_PACKET + MS + 2 * MS);
    board_close(self);
}

Test(board, a_start_that_has_passed_is_refused_and_a_far_one_times_out)
{
    board *self = start("time=charged", 0);
    board_stamp stamp;
    cr_expect_eq(board_receive(self, (float *)heard, (size_t)MS, 0.1, &stamp), 0);
    cr_expect_eq(stamp.code, UHD_RX_METADATA_ERROR_CODE_LATE_COMMAND);
    cr_assert(board_start(self, 0.015, &error));
    cr_expect_eq(board_receive(self, (float *)heard, (size_t)MS, 0.01, &stamp), 0);
    cr_expect_eq(stamp.code, UHD_RX_METADATA_ERROR_CODE_TIMEOUT);
    cr_expect_eq(board_receive(self, (float *)heard, (size_t)MS, 0.01, &stamp), (size_t)MS);
    board_close(self);
}

Test(board, a_send_blocks_until_there_is_room_or_its_timeout)
{
    board *self = start("time=charged,latency=0,num_recv_frames=999", 1e-3);
    const int64_t count = B200_BUFFER + 3 * B200_PACKET;
    cr_expect_eq(send_at(self, 20 * MS, count, true, 5e-3), B200_BUFFER);
    cr_expect_eq(now(self), 5 * MS);
    cr_expect_eq(send_at(self, 20 * MS + B200_BUFFER, 3 * B200_PACKET, true, 1), 3 * B200_PACKET);
    cr_expect_eq(now(self), 20 * MS + 3 * B200_PACKET);
    cr_expect_eq(outcome(self), ACK);
    const reception got = receive_until(self, 30 * MS);
    cr_expect(got.first_loud == 20 * MS && got.loud == count);
    board_close(self);
}

Test(board, lateness_is_judged_by_the_clock_and_costs_an_x310_only_the_head)
{
    static const char *const MODELS[] = {"time=charged,latency=1e-3,send_cost=2e-3",
                                         "time=charged,latency=1e-3,send_cost=2e-3,model=x310"};
    for (int i = 0; i < 2; i++) {
        board *self = start(MODELS[i], 1e-3);
        send_at(self, 3 * MS, 100, true, 1);
        cr_expect_eq(outcome(self), ACK);
        send_at(self, 5 * MS - 40, 100, true, 1);
        cr_expect_eq(outcome(self), LATE);
        cr_expect_eq(receive_until(self, 6 * MS).loud, i == 0 ? 100 : 160);
        board_close(self);
    }
}

Test(board, a_burst_that_runs_dry_is_an_underflow)
{
    board *self = start("time=charged,latency=0,send_cost=2e-3", 1e-3);
    send_at(self, 3 * MS, 100, false, 1);
    send_at(self, 3 * MS + 100, 100, true, 1);
    cr_expect_eq(outcome(self), UNDERFLOW_CODE);
    cr_expect_eq(receive_until(self, 6 * MS).loud, 100);
    board_close(self);
}

Test(board, a_free_clock_does_not_wait_for_its_host)
{
    board *self = start("time=free,model=x310,recv_buff_size=1e5", 0.1);
    const int64_t before = now(self);
    nanosleep(&(struct timespec){.tv_nsec = 120000000}, NULL);
    send_at(self, before + 100 * MS, 100, true, 1);
    cr_expect_eq(outcome(self), LATE);
    board_stamp stamp = {0};
    for (int i = 0; i < 5 && stamp.code == 0; i++) {
        board_receive(self, (float *)heard, (size_t)MS, 10, &stamp);
    }
    cr_expect(stamp.code == OVERFLOW_CODE || stamp.code == UHD_RX_METADATA_ERROR_CODE_LATE_COMMAND);
    board_close(self);
}

/* Its buffer holds 20 s. */
#define PATIENT "time=free,air=air,model=n210,recv_buff_size=1e9"

static void send_soon(board *self)
{
    for (int64_t notice = 5 * MS; send_at(self, now(self) + notice, 1000, true, 1) > 0;
         notice *= 2) {
        if (outcome(self) == ACK) {
            return;
        }
    }
}

static board *listen_from_now(const char *arguments)
{
    board *self = open_board(arguments, RATE_HZ);
    cr_assert(board_make_streamer(self, &error), "%s", error.message);
    board_stamp stamp = {.code = 1};
    for (double notice_s = 5e-3; stamp.code != 0; notice_s *= 2) {
        cr_assert(board_start(self, board_time(self) + notice_s, &error), "%s", error.message);
        board_receive(self, (float *)heard, 1, 10, &stamp);
    }
    return self;
}

static void await_loud(board *self, int64_t count)
{
    int64_t loud = 0;
    for (int i = 0; i < 10000 && loud < count; i++) {
        loud += receive_until(self, 0).loud;
    }
    cr_expect_geq(loud, count);
}

Test(board, devices_hear_each_other_and_one_that_is_stopped_or_killed_harms_no_other)
{
    board *listener = listen_from_now(PATIENT);
    for (int life = 0; life < 5; life++) {
        const pid_t child = fork();
        if (child == 0) {
            prctl(PR_SET_PDEATHSIG, SIGKILL);
            send_soon(start(life == 0 ? PATIENT ",ppm=2" : PATIENT, 1));
            raise(SIGSTOP);
            _exit(0);
        }
        waitpid(child, NULL, WUNTRACED);
        await_loud(listener, 998); /* a clock error softens the edges */
        kill(child, SIGKILL);
        waitpid(child, NULL, 0);
    }
    board *other = open_board(PATIENT, RATE_HZ / 2.0);
    cr_expect_not(board_make_streamer(other, &error));
    expect_contains(error.message, "at 12.5 MS/s, not 6.25");
    board_close(other);
    board_close(listener);
}

Test(board, a_file_that_holds_something_else_is_left_alone)
{
    write_file("air", "notes");
    board *self = open_board(PATIENT, RATE_HZ);
    cr_expect_not(board_make_streamer(self, &error));
    cr_expect_str_eq(read_file("air"), "notes");
    board_close(self);
}

static void *send_from_thread(void *self)
{
    send_soon(self);
    return NULL;
}

Test(board, one_thread_receives_what_another_sends_over_the_stated_noise)
{
    board *self = listen_from_now("time=free,model=n210,recv_buff_size=1e9,noise=-40");
    cr_assert_eq(board_receive(self, (float *)heard, 50000, 10, &(board_stamp){0}), 50000);
    cr_expect_float_eq(10 * log10(wr_energy(heard, 50000) / 50000), -40, 0.2);
    pthread_t sender;
    cr_assert_eq(pthread_create(&sender, NULL, send_from_thread, self), 0);
    await_loud(self, 1000);
    pthread_join(sender, NULL);
    board_close(self);
}
