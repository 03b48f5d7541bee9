/* The threads around a device, with a device whose calls block until the test lets them go. */
#include <criterion/criterion.h>
#include <sched.h>
#include <stdatomic.h>

#include "radio/threaded_device.h"
#include "util/error.h"

static struct {
    wr_device device;
    atomic_llong time;
    atomic_llong available; /* samples up to this time exist */
    atomic_bool is_send_blocked;
    atomic_bool is_broken;
    atomic_int bursts;
} fake;

/* Each sample holds its own time. */
static bool receive(wr_device *device, wr_sample *buffer, size_t most, wr_span *received,
                    wr_error *error)
{
    (void)device;
    *received = wr_span_cut((wr_span){buffer, most, fake.time}, 0, fake.available);
    for (size_t n = 0; n < received->count; n++) {
        buffer[n] = (float)(received->time + (int64_t)n);
    }
    fake.time = wr_span_end(*received);
    sched_yield();
    return !fake.is_broken || wr_fail(error, WR_FAILED, "unplugged");
}

static bool transmit(wr_device *device, wr_span burst, wr_error *error)
{
    (void)device;
    while (burst.count > 0 && fake.is_send_blocked) {
        sched_yield();
    }
    fake.bursts += burst.count > 0;
    return !fake.is_broken || wr_fail(error, WR_FAILED, "unplugged");
}

static void close_fake(wr_device *device)
{
    (void)device;
}

static wr_device *open_fake(void)
{
    fake.device = (wr_device){.receive = receive, .transmit = transmit, .close = close_fake};
    return wr_threaded_device_open(&fake.device, false, &(wr_error){0});
}

/* Reads up to `end`, and returns how many samples came. */
static int64_t read_until(wr_device *device, int64_t end)
{
    wr_sample buffer[3000];
    int64_t count = 0;
    for (wr_span got = {0}; got.count == 0 || wr_span_end(got) < end; count += (int64_t)got.count) {
        cr_assert(device->receive(device, buffer, 3000, &got, &(wr_error){0}));
        cr_assert(got.count == 0 ||
                  crealf(got.samples[got.count - 1]) == (float)(wr_span_end(got) - 1));
    }
    return count;
}

Test(threaded_device, a_blocked_send_holds_up_neither_the_caller_nor_reception, .timeout = 60)
{
    wr_device *device = open_fake();
    const wr_sample samples[100] = {1};
    fake.is_send_blocked = true;
    fake.available = 100000;
    for (int64_t i = 0; i < 5; i++) {
        cr_assert(device->transmit(device, (wr_span){samples, 100, 1000 * i}, &(wr_error){0}));
    }
    cr_expect_eq(read_until(device, 100000), 100000);
    cr_expect_eq(fake.bursts, 0);
    fake.is_send_blocked = false;
    device->close(device);
    cr_expect_eq(fake.bursts, 5);
}

Test(threaded_device, a_caller_that_stays_away_loses_samples_and_is_told, .timeout = 60)
{
    enum { AWAY_SAMPLES = 3000000, END = AWAY_SAMPLES + 10000 };
    wr_device *device = open_fake();
    fake.available = 1;
    read_until(device, 1);
    for (fake.available = AWAY_SAMPLES; fake.time < AWAY_SAMPLES;) {
        sched_yield();
    }
    const int64_t kept = read_until(device, 2000000);
    fake.available = END;
    cr_expect_lt(kept + read_until(device, END), 2200000);
    cr_expect_eq(device->status.faults[WR_FAULT_OVERFLOW], 1);
    device->close(device);
}

Test(threaded_device, a_failure_on_either_thread_reaches_the_caller, .timeout = 60)
{
    wr_device *device = open_fake();
    wr_sample sample = 1;
    wr_span got;
    wr_error errors[2];
    fake.is_broken = true;
    while (device->receive(device, &sample, 1, &got, &errors[0])) {
    }
    while (device->transmit(device, (wr_span){&sample, 1, 0}, &errors[1])) {
        sched_yield();
    }
    cr_expect_str_eq(errors[0].message, "unplugged");
    cr_expect_str_eq(errors[1].message, "unplugged");
    device->close(device);
}
