#include "radio/threaded_device.h"

#include <stdlib.h>
#include <string.h>

#include "recording/packed_span.h"
#include "util/error.h"
#include "util/record_queue.h"
#include "util/spool.h"
#include "util/thread_pool.h"

enum {
    /* Under a millisecond, which is added to the time that a frame takes to arrive. */
    BLOCK_SAMPLES = 8192,
    RECEIVE_QUEUE_BYTES = 16 << 20, /* 0.17 s at 12.5 MS/s */
    TRANSMIT_QUEUE_BYTES = 8 << 20,
};

static const double WAIT_S = 0.1;

typedef struct {
    wr_parallel_for loop;
    wr_device *inner;
    wr_thread_priority priority;
    wr_record_queue *queue; /* either side closes it to end the stream */
    bool has_failed;
    wr_error failure;
    wr_sample dropped[BLOCK_SAMPLES];
} receiver;

typedef struct {
    wr_spool_sink sink;
    wr_device *inner;
} transmitter;

typedef struct {
    wr_device device;
    wr_device *inner;
    uint64_t inner_faults[WR_FAULT_COUNT]; /* that have been passed on */
    receiver rx;
    wr_thread_pool *rx_thread;
    size_t taken; /* of the oldest block */
    transmitter tx;
    wr_spool *bursts;
} threaded_device;

/* With no room, the device is read all the same, since its own overflow may cost far more. */
static bool receive_block(receiver *self, bool *is_dropping)
{
    wr_packed_span *block = wr_record_queue_reserve(
        self->queue, sizeof *block + BLOCK_SAMPLES * sizeof(wr_sample), false);
    wr_sample *room = block != NULL ? block->samples : self->dropped;
    wr_span got;
    if (!self->inner->receive(self->inner, room, BLOCK_SAMPLES, &got, &self->failure)) {
        return false;
    }
    if (block == NULL && !*is_dropping && !wr_record_queue_is_closed(self->queue)) {
        wr_device_count(self->inner, WR_FAULT_OVERFLOW, 1);
    }
    *is_dropping = block == NULL;
    if (block != NULL && got.count > 0) {
        *block = (wr_packed_span){got.time, got.count};
        if (got.samples != room) {
            memmove(room, got.samples, got.count * sizeof *room);
        }
        wr_record_queue_commit(self->queue);
    }
    return true;
}

static void run_receiver(wr_parallel_for *loop, uint32_t worker, uint32_t item)
{
    (void)worker;
    (void)item;
    receiver *self = (receiver *)loop;
    bool is_dropping = false;
    wr_set_thread_priority(self->priority);
    while (!self->has_failed && !wr_record_queue_is_closed(self->queue)) {
        self->has_failed = !receive_block(self, &is_dropping);
    }
    wr_record_queue_close(self->queue);
}

static bool send_burst(wr_spool_sink *sink, const void *record, wr_error *error)
{
    wr_device *inner = ((transmitter *)sink)->inner;
    return inner->transmit(inner, wr_packed_span_view(record), error);
}

static bool send_nothing(wr_spool_sink *sink, wr_error *error)
{
    return send_burst(sink, &(wr_packed_span){0}, error);
}

static void pass_faults_on(threaded_device *self)
{
    for (int fault = 0; fault < WR_FAULT_COUNT; fault++) {
        const uint64_t count = wr_device_count(self->inner, (wr_radio_fault)fault, 0);
        self->device.status.faults[fault] += count - self->inner_faults[fault];
        self->inner_faults[fault] = count;
    }
}

static bool receive(wr_device *device, wr_sample *buffer, size_t most, wr_span *received,
                    wr_error *error)
{
    threaded_device *self = (threaded_device *)device;
    /* Not when it is opened: samples would pile up while the caller gets ready. */
    if (self->rx_thread == NULL &&
        (self->rx_thread = wr_thread_start(&self->rx.loop, error)) == NULL) {
        return false;
    }
    const bool had_ended = wr_record_queue_is_closed(self->rx.queue);
    const wr_packed_span *block = wr_record_queue_peek(self->rx.queue, WAIT_S);
    pass_faults_on(self);
    *received = (wr_span){.samples = buffer};
    if (block == NULL) {
        if (had_ended) {
            *error = self->rx.failure;
        }
        return !had_ended;
    }
    received->time = block->time + (int64_t)self->taken;
    received->count = block->count - self->taken < most ? block->count - self->taken : most;
    memcpy(buffer, block->samples + self->taken, received->count * sizeof *buffer);
    self->taken += received->count;
    if (self->taken == block->count) {
        self->taken = 0;
        wr_record_queue_release(self->rx.queue);
    }
    return true;
}

static bool transmit(wr_device *device, wr_span burst, wr_error *error)
{
    threaded_device *self = (threaded_device *)device;
    if (wr_spool_span(self->bursts, burst)) {
        return true;
    }
    device->status.faults[WR_FAULT_LATE]++;
    return wr_spool_check(self->bursts, error);
}

static int64_t now(wr_device *device)
{
    wr_device *inner = ((threaded_device *)device)->inner;
    return inner->now(inner);
}

static void close_threads(wr_device *device)
{
    threaded_device *self = (threaded_device *)device;
    wr_spool_close(self->bursts, &(wr_error){0});
    if (self->rx_thread != NULL) {
        wr_record_queue_close(self->rx.queue);
        wr_thread_join(self->rx_thread);
    }
    wr_record_queue_destroy(self->rx.queue);
    self->inner->close(self->inner);
    free(self);
}

wr_device *wr_threaded_device_open(wr_device *inner, bool wants_priority, wr_error *error)
{
    threaded_device *self = calloc(1, sizeof *self);
    if (self == NULL) {
        inner->close(inner);
        wr_fail_memory(error);
        return NULL;
    }
    const wr_thread_priority priority = wants_priority ? WR_THREAD_DEVICE : WR_THREAD_ORDINARY;
    self->device = (wr_device){inner->status, receive, transmit, close_threads, now};
    self->inner = self->rx.inner = inner;
    self->rx.loop.run = run_receiver;
    self->rx.priority = priority;
    self->tx = (transmitter){{send_burst, send_nothing, priority}, inner};
    if (((self->rx.queue = wr_record_queue_create(RECEIVE_QUEUE_BYTES)) == NULL &&
         !wr_fail_memory(error)) ||
        (self->bursts = wr_spool_create(&self->tx.sink, TRANSMIT_QUEUE_BYTES, NULL, error)) ==
            NULL) {
        close_threads(&self->device);
        return NULL;
    }
    return &self->device;
}
