#include "radio/zmq/pacer.h"

#include <string.h>

/* How far the reader may fall behind the clock. */
static const double BUFFER_S = 0.05;

static const double FASTEST_DRIFT = 2e-4; /* of one host's clock against another's */

static double rate_hz(const wr_zmq_pacer *self)
{
    return self->device->status.device_rate_hz;
}

bool wr_zmq_pacer_init(wr_zmq_pacer *self, wr_device *device, uint32_t horizon_samples)
{
    self->device = device;
    self->origin_s = NAN;
    return wr_burst_buffer_init(&self->buffer, (size_t)(BUFFER_S * rate_hz(self)) +
                                                   horizon_samples + WR_DEVICE_BLOCK_SAMPLES);
}

void wr_zmq_pacer_free(wr_zmq_pacer *self)
{
    wr_burst_buffer_free(&self->buffer);
}

int64_t wr_zmq_pacer_now(const wr_zmq_pacer *self)
{
    const double origin_s = self->origin_s;
    return isnan(origin_s) ? WR_NO_CLOCK : llround((wr_host_time_s() - origin_s) * rate_hz(self));
}

static void skip_to(wr_zmq_pacer *self, int64_t time)
{
    memset(self->buffer.ring, 0, self->buffer.capacity * sizeof *self->buffer.ring);
    self->buffer.time = self->lost_end = time;
}

/* The message that took least long to arrive tells the time best. */
void wr_zmq_pacer_synchronise(wr_zmq_pacer *self, int64_t time)
{
    if (isnan(self->origin_s)) {
        skip_to(self, time);
    }
    const double now_s = wr_host_time_s();
    self->origin_s = fmin(self->origin_s + FASTEST_DRIFT * (now_s - self->synchronised_s),
                          now_s - (double)time / rate_hz(self));
    self->synchronised_s = now_s;
}

void wr_zmq_pacer_stop(wr_zmq_pacer *self)
{
    self->origin_s = NAN;
}

static void check_overflow(wr_zmq_pacer *self)
{
    const int64_t now = wr_zmq_pacer_now(self);
    if (now > self->buffer.time + llround(BUFFER_S * rate_hz(self))) {
        self->device->status.faults[WR_FAULT_OVERFLOW]++;
        skip_to(self, now);
    }
}

void wr_zmq_pacer_add(wr_zmq_pacer *self, wr_span burst)
{
    check_overflow(self);
    /* What an overflow lost was not late. */
    self->device->status.faults[WR_FAULT_LATE] +=
        !wr_burst_buffer_add(&self->buffer, burst) && burst.time >= self->lost_end;
}

wr_span wr_zmq_pacer_receive(wr_zmq_pacer *self, wr_zmq_poll *poll, size_t count, wr_sample *buffer)
{
    for (;;) {
        while (poll(self->device, 0)) {
        }
        check_overflow(self);
        const double end_s = (double)(self->buffer.time + (int64_t)count) / rate_hz(self);
        const double left_s = self->origin_s + end_s - wr_host_time_s();
        if (!(left_s > 0)) {
            return wr_burst_buffer_take(&self->buffer, isnan(left_s) ? 0 : count, buffer);
        }
        /* ZeroMQ rounds a wait up to whole milliseconds. */
        if (left_s > 1e-3) {
            poll(self->device, left_s - 1e-3);
        } else {
            nanosleep(&(struct timespec){.tv_nsec = lround(1e9 * left_s)}, NULL);
        }
    }
}
