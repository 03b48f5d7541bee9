/* A station process's side of a ZeroMQ radio. It follows the server's clock. If another server
 * takes that one's place, the time goes on after a gap as long as the wait. */
#include <stdio.h>
#include <stdlib.h>

#include "radio/zmq/protocol.h"
#include "util/error.h"

static const double POLL_S = 0.02;

/* A server that is only slow ignores these, but they must not fill its queue. */
static const double REJOIN_PERIOD_S = 0.2;

typedef struct {
    wr_device device;
    wr_zmq_socket socket;
    const char *endpoint;
    uint32_t identity;
    int64_t lookahead_samples; /* the server's, once it has told us */
    double timeout_s;
    double patience_s;

    int64_t server;      /* as its reply to our HELLO names it */
    bool is_server_new;  /* and has sent no block yet */
    int64_t time_offset; /* our time less the server's */
    double block_host_s; /* when the last block came */
    double hello_due_s;  /* of silence */
    double silent_s;     /* of waiting, so the time that this process is stopped does not count */
    wr_zmq_message block;
    int64_t time; /* how much of the block has been given out */
    bool owes_watermark;
} peer;

static void take_block(peer *self, wr_zmq_message block)
{
    const bool has_joined = self->block.end > 0;
    const double now_s = wr_host_time_s();
    if (self->is_server_new && has_joined) {
        const int64_t waited = llround((now_s - self->block_host_s) * self->socket.sample_rate_hz);
        self->time_offset = self->time + waited - block.first;
    }
    block.first += self->time_offset;
    block.end += self->time_offset;
    block.samples.time += self->time_offset;
    if (block.first >= self->time) {
        self->device.status.faults[WR_FAULT_OVERFLOW] +=
            has_joined && !self->is_server_new && block.first > self->time;
        self->block = block;
        self->block_host_s = now_s;
        self->time = block.first;
        self->owes_watermark = true;
        self->is_server_new = false;
    }
}

static bool handle_message(peer *self, const wr_zmq_message *message, wr_error *error)
{
    wr_radio_status *status = &self->device.status;
    if (message->sample_rate_hz != self->socket.sample_rate_hz) {
        return wr_fail(error, WR_BAD_INPUT,
                       "%s: the base station runs at %g MS/s, and this scenario at %g MS/s; give "
                       "both the same cell.bandwidth",
                       self->endpoint, message->sample_rate_hz / 1e6,
                       self->socket.sample_rate_hz / 1e6);
    }
    self->silent_s = 0;
    self->hello_due_s = REJOIN_PERIOD_S;
    status->has_ended = message->kind == WR_ZMQ_GOODBYE;
    if (message->kind == WR_ZMQ_HEARTBEAT && message->end > 0) {
        self->is_server_new |= message->first != self->server;
        self->owes_watermark &= !self->is_server_new;
        self->server = message->first;
        self->lookahead_samples = message->end;
    } else if (message->kind == WR_ZMQ_BLOCK && message->end > message->first) {
        take_block(self, *message);
    }
    return true;
}

static bool await_block(peer *self, wr_error *error)
{
    const bool has_joined = self->block.end > 0;
    if (has_joined ? self->silent_s >= self->hello_due_s : self->silent_s > 0) {
        /* Repeated, since the server may not be there yet, or may be replaced. */
        wr_zmq_send(&self->socket,
                    &(wr_zmq_message){.kind = WR_ZMQ_HELLO, .first = self->identity});
        self->hello_due_s = self->silent_s + REJOIN_PERIOD_S;
    } else if (self->owes_watermark) {
        const wr_zmq_message watermark = {.kind = WR_ZMQ_WATERMARK,
                                          .end = self->time - self->time_offset +
                                                 self->lookahead_samples};
        self->owes_watermark = wr_zmq_send(&self->socket, &watermark) != WR_ZMQ_SENT;
    }
    const wr_zmq_message message = wr_zmq_receive(&self->socket, POLL_S);
    if (message.kind != WR_ZMQ_NOTHING) {
        return handle_message(self, &message, error);
    }
    const bool was_timed_out = self->silent_s >= self->timeout_s;
    self->silent_s += POLL_S;
    self->device.status.faults[WR_FAULT_TIMEOUT] +=
        has_joined && !was_timed_out && self->silent_s >= self->timeout_s;
    return !has_joined || self->silent_s < self->patience_s ||
           wr_fail(error, WR_FAILED, "%s: the base station has been silent for %g s",
                   self->endpoint, self->patience_s);
}

static bool receive(wr_device *device, wr_sample *buffer, size_t most, wr_span *received,
                    wr_error *error)
{
    peer *self = (peer *)device;
    if (self->time == self->block.end && !device->status.has_ended && !await_block(self, error)) {
        return false;
    }
    const size_t left = (size_t)(self->block.end - self->time);
    *received = (wr_span){buffer, left < most ? left : most, self->time};
    wr_span_read(self->block.samples, self->time, received->count, buffer);
    self->time = wr_span_end(*received);
    return true;
}

static bool transmit(wr_device *device, wr_span burst, wr_error *error)
{
    (void)error;
    peer *self = (peer *)device;
    burst.time -= self->time_offset;
    for (int64_t time = burst.time; time < wr_span_end(burst); time += WR_DEVICE_BLOCK_SAMPLES) {
        const wr_zmq_message message = {
            .kind = WR_ZMQ_BURST,
            .samples = wr_span_cut(burst, time, time + WR_DEVICE_BLOCK_SAMPLES),
        };
        /* A server that is gone shows in what is received. */
        device->status.faults[WR_FAULT_UNDERFLOW] +=
            wr_zmq_send(&self->socket, &message) != WR_ZMQ_SENT;
    }
    return true;
}

static void close_peer(wr_device *device)
{
    peer *self = (peer *)device;
    if (self->socket.socket != NULL) {
        wr_zmq_send(&self->socket, &(wr_zmq_message){.kind = WR_ZMQ_GOODBYE});
    }
    wr_zmq_close(&self->socket);
    free(self);
}

wr_device *wr_zmq_peer_open(const wr_radio_config *config, wr_error *error)
{
    peer *self = calloc(1, sizeof *self);
    if (self == NULL) {
        wr_fail_memory(error);
        return NULL;
    }
    self->device = (wr_device){.receive = receive, .transmit = transmit, .close = close_peer};
    self->endpoint = config->address.target;
    self->identity = config->zmq.identity;
    self->lookahead_samples = config->zmq.lookahead_samples;
    self->timeout_s = config->timeout_s;
    self->patience_s = fmax(config->timeout_s, config->zmq.search_s);
    if (!wr_zmq_open(&self->socket, config, error)) {
        close_peer(&self->device);
        return NULL;
    }
    wr_radio_status *status = &self->device.status;
    status->device_rate_hz = config->sample_rate_hz;
    snprintf(status->description, sizeof status->description, "ZeroMQ, connecting to %s",
             self->endpoint);
    return &self->device;
}
