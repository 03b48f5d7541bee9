/* A station process's side of a ZeroMQ radio. It follows the server's clock. If another server
 * takes that one's place, the time goes on after a gap as long as the wait. */
#include <stdio.h>
#include <stdlib.h>

#include "radio/zmq/pacer.h"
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
    bool is_server_new;  /* and has not told its time yet */
    int64_t time_offset; /* our time less the server's */
    double block_host_s; /* when the last block came */
    double hello_due_s;  /* of silence */
    double silent_s;     /* of waiting, so the time that this process is stopped does not count */
    wr_zmq_message block;
    int64_t time; /* how much of the block has been given out */
    bool has_joined;
    bool owes_watermark;
    bool has_heard_goodbye;
    double server_rate_hz; /* ours, unless it has told us another */

    wr_zmq_pacer pacer; /* runs if the server keeps to real time */
    int64_t bursts_end;
} peer;

static int64_t now(wr_device *device)
{
    return wr_zmq_pacer_now(&((peer *)device)->pacer);
}

static bool is_paced(const peer *self)
{
    return wr_zmq_pacer_now(&self->pacer) != WR_NO_CLOCK;
}

static void follow_new_server(peer *self, int64_t its_time)
{
    if (self->is_server_new && self->has_joined) {
        const double waited_s = wr_host_time_s() - self->block_host_s;
        const int64_t time = is_paced(self)
                                 ? now(&self->device)
                                 : self->time + llround(waited_s * self->socket.sample_rate_hz);
        self->time_offset = time - its_time;
    }
}

static void take_block(peer *self, wr_zmq_message block)
{
    follow_new_server(self, block.first);
    block.first += self->time_offset;
    block.end += self->time_offset;
    block.samples.time += self->time_offset;
    if (block.first >= self->time) {
        self->device.status.faults[WR_FAULT_OVERFLOW] +=
            self->has_joined && !self->is_server_new && block.first > self->time;
        self->block = block;
        self->block_host_s = wr_host_time_s();
        self->time = block.first;
        self->has_joined = self->owes_watermark = true;
        self->is_server_new = false;
        wr_zmq_pacer_stop(&self->pacer);
    }
}

static void take_clock(peer *self, int64_t time)
{
    follow_new_server(self, time);
    wr_zmq_pacer_synchronise(&self->pacer, time + self->time_offset);
    self->has_joined = self->owes_watermark = true;
    self->is_server_new = false;
}

static void take_burst(peer *self, wr_span burst)
{
    burst.time += self->time_offset;
    self->bursts_end = wr_span_end(burst);
    wr_zmq_pacer_add(&self->pacer, burst);
}

static void handle_message(peer *self, const wr_zmq_message *message)
{
    self->silent_s = 0;
    self->hello_due_s = REJOIN_PERIOD_S;
    self->has_heard_goodbye = message->kind == WR_ZMQ_GOODBYE;
    if (message->sample_rate_hz != self->socket.sample_rate_hz) {
        self->server_rate_hz = message->sample_rate_hz;
    } else if (message->kind == WR_ZMQ_HEARTBEAT && message->end > 0) {
        self->is_server_new |= message->first != self->server;
        self->owes_watermark &= !self->is_server_new;
        self->server = message->first;
        self->lookahead_samples = message->end;
    } else if (message->kind == WR_ZMQ_BLOCK && message->end > message->first) {
        take_block(self, *message);
    } else if (message->kind == WR_ZMQ_CLOCK) {
        take_clock(self, message->end);
    } else if (message->kind == WR_ZMQ_BURST && is_paced(self) && !self->is_server_new) {
        take_burst(self, message->samples);
    }
}

/* A block lies in the socket's buffer, so nothing more is read until it has been given out. */
static bool poll_server(wr_device *device, double timeout_s)
{
    peer *self = (peer *)device;
    if (self->time < self->block.end) {
        return false;
    }
    const wr_zmq_message message = wr_zmq_receive(&self->socket, timeout_s);
    if (message.kind != WR_ZMQ_NOTHING) {
        handle_message(self, &message);
    }
    return message.kind != WR_ZMQ_NOTHING;
}

static void send_what_is_due(peer *self)
{
    if (self->has_joined ? self->silent_s >= self->hello_due_s : self->silent_s > 0) {
        /* Repeated, since the server may not be there yet, or may be replaced. */
        wr_zmq_send(&self->socket,
                    &(wr_zmq_message){.kind = WR_ZMQ_HELLO, .first = self->identity});
        self->hello_due_s = self->silent_s + REJOIN_PERIOD_S;
    } else if (self->owes_watermark) {
        const int64_t time = is_paced(self) ? self->pacer.buffer.time : self->time;
        const wr_zmq_message watermark = {
            .kind = WR_ZMQ_WATERMARK, .end = time - self->time_offset + self->lookahead_samples};
        self->owes_watermark = wr_zmq_send(&self->socket, &watermark) != WR_ZMQ_SENT;
    }
}

static void count_silence(peer *self, double waited_s, double timeout_s)
{
    const bool was_timed_out = self->silent_s >= timeout_s;
    self->silent_s += waited_s;
    self->device.status.faults[WR_FAULT_TIMEOUT] +=
        self->has_joined && !was_timed_out && self->silent_s >= timeout_s;
}

static wr_span receive_in_lock_step(peer *self, wr_sample *buffer, size_t most)
{
    if (self->time >= self->block.end && !self->has_heard_goodbye) {
        send_what_is_due(self);
        if (!poll_server(&self->device, POLL_S)) {
            count_silence(self, POLL_S, self->timeout_s);
        }
    }
    const size_t left = self->time < self->block.end ? (size_t)(self->block.end - self->time) : 0;
    const wr_span received = {buffer, left < most ? left : most, self->time};
    wr_span_read(self->block.samples, self->time, received.count, buffer);
    self->time = wr_span_end(received);
    self->device.status.has_ended = self->has_heard_goodbye;
    return received;
}

/* While the server is silent, so is the air, and the time goes on. */
static wr_span receive_in_real_time(peer *self, wr_sample *buffer, size_t most)
{
    if (self->has_heard_goodbye && self->time >= self->bursts_end) {
        self->device.status.has_ended = true;
        return (wr_span){buffer, 0, self->time};
    }
    send_what_is_due(self);
    const wr_span received = wr_zmq_pacer_receive(&self->pacer, poll_server, most, buffer);
    if (received.count > 0) {
        self->time = wr_span_end(received);
        count_silence(self, (double)received.count / self->socket.sample_rate_hz,
                      WR_ZMQ_PACED_SILENCE_S);
    }
    return received;
}

static bool receive(wr_device *device, wr_sample *buffer, size_t most, wr_span *received,
                    wr_error *error)
{
    peer *self = (peer *)device;
    *received = (is_paced(self) ? receive_in_real_time : receive_in_lock_step)(self, buffer, most);
    if (self->server_rate_hz != self->socket.sample_rate_hz) {
        return wr_fail(error, WR_BAD_INPUT,
                       "%s: the base station runs at %g MS/s, and this scenario at %g MS/s; give "
                       "both the same cell.bandwidth",
                       self->endpoint, self->server_rate_hz / 1e6,
                       self->socket.sample_rate_hz / 1e6);
    }
    return !self->has_joined || self->silent_s < self->patience_s ||
           wr_fail(error, WR_FAILED, "%s: the base station has been silent for %g s",
                   self->endpoint, self->patience_s);
}

static bool transmit(wr_device *device, wr_span burst, wr_error *error)
{
    (void)error;
    peer *self = (peer *)device;
    if (burst.time < now(device)) {
        device->status.faults[WR_FAULT_LATE]++;
        return true;
    }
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
    wr_zmq_pacer_free(&self->pacer);
    free(self);
}

wr_device *wr_zmq_peer_open(const wr_radio_config *config, wr_error *error)
{
    peer *self = calloc(1, sizeof *self);
    if (self == NULL) {
        wr_fail_memory(error);
        return NULL;
    }
    self->device = (wr_device){.status.device_rate_hz = config->sample_rate_hz,
                               .receive = receive,
                               .transmit = transmit,
                               .close = close_peer,
                               .now = now};
    self->server_rate_hz = config->sample_rate_hz;
    self->endpoint = config->address.target;
    self->identity = config->zmq.identity;
    self->lookahead_samples = config->zmq.lookahead_samples;
    self->timeout_s = config->timeout_s;
    self->patience_s = fmax(config->timeout_s, config->zmq.search_s);
    const bool has_memory = wr_zmq_pacer_init(&self->pacer, &self->device, config->horizon_samples);
    if (!(has_memory || wr_fail_memory(error)) || !wr_zmq_open(&self->socket, config, error)) {
        close_peer(&self->device);
        return NULL;
    }
    wr_radio_status *status = &self->device.status;
    snprintf(status->description, sizeof status->description, "ZeroMQ, connecting to %s",
             self->endpoint);
    return &self->device;
}
