/* The base station's side of a ZeroMQ radio. It keeps the clock, sends its samples to every
 * peer, and receives the sum of the peers' bursts. */
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "radio/burst_buffer.h"
#include "radio/zmq/pacer.h"
#include "radio/zmq/protocol.h"
#include "util/array.h"
#include "util/error.h"

/* The interval of heartbeats while the server waits, and of its clock's messages in real time. A
 * send that fails reveals a dead peer. */
static const double HEARTBEAT_S = 0.02;

typedef struct {
    wr_zmq_route route;
    int64_t identity;
    int64_t watermark;
    bool is_awaited; /* false once it has kept the others waiting too long */
    bool has_disconnected;
} peer;

typedef struct {
    wr_device device;
    wr_zmq_config config;
    int64_t opened_us; /* on the host's clock; no other server has the same */
    double peer_timeout_s;
    wr_zmq_socket socket;
    WR_ARRAY(peer) peers;

    wr_burst_buffer downlink; /* its time is the end of the last block sent */
    wr_burst_buffer uplink_sum;
    bool has_started;
    double deadline_s; /* for the watermarks that cover that block */

    /* In real time this takes the place of those two buffers, once it has started. */
    wr_zmq_pacer pacer;
    int64_t announced_time;
} server;

/* A peer whose watermark is before this is keeping the server waiting, or would be. */
static int64_t awaited_time(const server *self)
{
    return self->config.is_paced ? self->pacer.buffer.time : self->downlink.time;
}

static peer *find_peer(server *self, const wr_zmq_route *route)
{
    for (size_t i = 0; i < self->peers.count; i++) {
        const wr_zmq_route *known = &self->peers.items[i].route;
        if (known->size == route->size && memcmp(known->bytes, route->bytes, route->size) == 0) {
            return &self->peers.items[i];
        }
    }
    return NULL;
}

static void remove_peer(server *self, peer *gone)
{
    *gone = self->peers.items[--self->peers.count];
}

/* The reply carries our rate, so a peer with another can say what is wrong. */
static void accept_peer(server *self, const wr_zmq_message *hello)
{
    const wr_zmq_message reply = {.route = hello->route,
                                  .kind = WR_ZMQ_HEARTBEAT,
                                  .first = self->opened_us,
                                  .end = self->config.lookahead_samples};
    if (wr_zmq_send(&self->socket, &reply) == WR_ZMQ_SENT &&
        hello->sample_rate_hz == self->socket.sample_rate_hz) {
        for (size_t i = 0; i < self->peers.count; i++) {
            self->device.status.has_duplicate_peer |= self->peers.items[i].identity == hello->first;
        }
        (void)WR_PUSH(self->peers,
                      (peer){hello->route, hello->first, awaited_time(self), true, false});
    }
}

/* False when nothing came in time. */
static bool handle_message(server *self, double timeout_s)
{
    const wr_zmq_message message = wr_zmq_receive(&self->socket, timeout_s);
    if (message.kind == WR_ZMQ_NOTHING) {
        return false;
    }
    peer *sender = find_peer(self, &message.route);
    if (sender == NULL) {
        if (message.kind == WR_ZMQ_HELLO) {
            accept_peer(self, &message);
        }
    } else if (message.kind == WR_ZMQ_BURST && self->config.is_paced) {
        wr_zmq_pacer_add(&self->pacer, message.samples);
    } else if (message.kind == WR_ZMQ_BURST) {
        self->device.status.faults[WR_FAULT_LATE] +=
            !wr_burst_buffer_add(&self->uplink_sum, message.samples);
    } else if (message.kind == WR_ZMQ_WATERMARK) {
        sender->watermark = message.end;
        sender->is_awaited |= !self->config.is_paced || message.end >= awaited_time(self);
    } else if (message.kind == WR_ZMQ_GOODBYE) {
        remove_peer(self, sender);
    }
    return true;
}

static void handle_queued_messages(server *self)
{
    while (handle_message(self, 0)) {
    }
}

/* A peer whose queue is full misses the message, and sees a gap. One that has disconnected is
 * forgotten only after its last bursts, which may still be in our queue, have been added. */
static void broadcast(server *self, wr_zmq_message message)
{
    bool has_any_disconnected = false;
    for (size_t i = self->peers.count; i-- > 0;) {
        peer *receiver = &self->peers.items[i];
        message.route = receiver->route;
        receiver->has_disconnected = wr_zmq_send(&self->socket, &message) == WR_ZMQ_GONE;
        has_any_disconnected |= receiver->has_disconnected;
    }
    if (!has_any_disconnected) {
        return;
    }
    handle_queued_messages(self);
    for (size_t i = self->peers.count; i-- > 0;) {
        if (self->peers.items[i].has_disconnected) {
            remove_peer(self, &self->peers.items[i]);
        }
    }
}

static void handle_message_or_heartbeat(server *self)
{
    if (!handle_message(self, HEARTBEAT_S)) {
        broadcast(self, (wr_zmq_message){.kind = WR_ZMQ_HEARTBEAT});
    }
}

static bool is_behind(const peer *other, int64_t time)
{
    return other->is_awaited && other->watermark < time;
}

static bool is_any_peer_behind(const server *self, int64_t time)
{
    bool is_any_behind = false;
    for (size_t i = 0; i < self->peers.count; i++) {
        is_any_behind |= is_behind(&self->peers.items[i], time);
    }
    return is_any_behind;
}

static void time_out_peers_behind(server *self, int64_t time)
{
    /* This process may be the one that stalled, with the watermarks already in its queue. */
    handle_queued_messages(self);
    for (size_t i = 0; i < self->peers.count; i++) {
        if (is_behind(&self->peers.items[i], time)) {
            self->peers.items[i].is_awaited = false;
            self->device.status.faults[WR_FAULT_TIMEOUT]++;
        }
    }
}

static void send_block(server *self, wr_sample *scratch, size_t count)
{
    const wr_span block = wr_burst_buffer_take(&self->downlink, count, scratch);
    broadcast(self, (wr_zmq_message){.kind = WR_ZMQ_BLOCK,
                                     .first = block.time,
                                     .end = self->downlink.time,
                                     .samples = wr_span_trimmed(block)});
    self->deadline_s = wr_host_time_s() + self->peer_timeout_s;
}

/* True once the awaited peers have come. */
static bool await_start(server *self)
{
    handle_queued_messages(self);
    self->has_started |= self->peers.count >= self->config.awaited_peers;
    if (!self->has_started) {
        handle_message_or_heartbeat(self);
    }
    return self->has_started;
}

/* Sends the next block if one is due. True once the sum is complete up to the end of that block. */
static bool advance_clock(server *self, wr_sample *scratch, size_t most)
{
    if (self->downlink.time == self->uplink_sum.time) {
        send_block(self, scratch, most);
    }
    if (is_any_peer_behind(self, self->downlink.time)) {
        wr_host_time_s() < self->deadline_s ? handle_message_or_heartbeat(self)
                                            : time_out_peers_behind(self, self->downlink.time);
    }
    return !is_any_peer_behind(self, self->downlink.time);
}

static wr_span receive_in_lock_step(server *self, wr_sample *buffer, size_t most)
{
    const size_t ready = advance_clock(self, buffer, most)
                             ? (size_t)(self->downlink.time - self->uplink_sum.time)
                             : 0;
    return wr_burst_buffer_take(&self->uplink_sum, ready < most ? ready : most, buffer);
}

static void broadcast_burst(server *self, wr_span burst)
{
    for (int64_t time = burst.time; time < wr_span_end(burst); time += WR_DEVICE_BLOCK_SAMPLES) {
        broadcast(self, (wr_zmq_message){
                            .kind = WR_ZMQ_BURST,
                            .samples = wr_span_cut(burst, time, time + WR_DEVICE_BLOCK_SAMPLES)});
    }
}

static void announce_time(server *self)
{
    self->announced_time = wr_zmq_pacer_now(&self->pacer);
    broadcast(self, (wr_zmq_message){.kind = WR_ZMQ_CLOCK, .end = self->announced_time});
}

/* Bursts that were sent before the start have been kept until now. */
static void start_clock(server *self, wr_sample *scratch, size_t most)
{
    wr_zmq_pacer_synchronise(&self->pacer, 0);
    announce_time(self);
    for (size_t left = self->downlink.capacity, count; left > 0; left -= count) {
        count = left < most ? left : most;
        broadcast_burst(self,
                        wr_span_trimmed(wr_burst_buffer_take(&self->downlink, count, scratch)));
    }
}

static bool poll_peers(wr_device *device, double timeout_s)
{
    return handle_message((server *)device, timeout_s);
}

static wr_span receive_in_real_time(server *self, wr_sample *buffer, size_t most)
{
    const double rate_hz = self->socket.sample_rate_hz;
    if (wr_zmq_pacer_now(&self->pacer) == WR_NO_CLOCK) {
        start_clock(self, buffer, most);
    }
    const wr_span received = wr_zmq_pacer_receive(&self->pacer, poll_peers, most, buffer);
    if (wr_span_end(received) - self->announced_time >= llround(HEARTBEAT_S * rate_hz)) {
        announce_time(self);
    }
    /* After an overflow here, the peers need time to answer again. */
    const int64_t silent_from = received.time - llround(WR_ZMQ_PACED_SILENCE_S * rate_hz);
    if (silent_from > self->pacer.lost_end) {
        time_out_peers_behind(self, silent_from);
    }
    return received;
}

static bool receive(wr_device *device, wr_sample *buffer, size_t most, wr_span *received,
                    wr_error *error)
{
    server *self = (server *)device;
    *received = (wr_span){buffer, 0, 0};
    if (await_start(self)) {
        *received = (self->config.is_paced ? receive_in_real_time
                                           : receive_in_lock_step)(self, buffer, most);
    }
    device->status.peers = (uint32_t)self->peers.count;
    return !self->peers.failed || wr_fail_memory(error);
}

static int64_t now(wr_device *device)
{
    return wr_zmq_pacer_now(&((server *)device)->pacer);
}

static bool transmit(wr_device *device, wr_span burst, wr_error *error)
{
    (void)error;
    server *self = (server *)device;
    const int64_t time = now(device);
    if (time == WR_NO_CLOCK) {
        device->status.faults[WR_FAULT_LATE] += !wr_burst_buffer_add(&self->downlink, burst);
    } else if (burst.time < time) {
        device->status.faults[WR_FAULT_LATE]++;
    } else {
        broadcast_burst(self, burst);
    }
    return true;
}

/* To close before the peers have answered could lose what they have not yet read. */
static void say_goodbye(server *self)
{
    const wr_zmq_message goodbye = {.kind = WR_ZMQ_GOODBYE};
    const double deadline_s = wr_host_time_s() + self->peer_timeout_s;
    handle_queued_messages(self);
    /* In real time, a peer that was behind a moment ago has probably not stopped. */
    for (size_t i = 0; i < self->peers.count; i++) {
        self->peers.items[i].is_awaited |= self->config.is_paced;
    }
    broadcast(self, goodbye);
    while (is_any_peer_behind(self, INT64_MAX) && wr_host_time_s() < deadline_s) {
        if (!handle_message(self, HEARTBEAT_S)) {
            broadcast(self, goodbye);
        }
    }
}

static void close_server(wr_device *device)
{
    server *self = (server *)device;
    if (self->socket.socket != NULL) {
        say_goodbye(self);
    }
    wr_zmq_close(&self->socket);
    wr_burst_buffer_free(&self->downlink);
    wr_burst_buffer_free(&self->uplink_sum);
    wr_zmq_pacer_free(&self->pacer);
    free(self->peers.items);
    free(self);
}

wr_device *wr_zmq_server_open(const wr_radio_config *config, wr_error *error)
{
    server *self = calloc(1, sizeof *self);
    if (self == NULL) {
        wr_fail_memory(error);
        return NULL;
    }
    self->device = (wr_device){.status.device_rate_hz = config->sample_rate_hz,
                               .receive = receive,
                               .transmit = transmit,
                               .close = close_server,
                               .now = now};
    self->config = config->zmq;
    self->opened_us = llround(1e6 * wr_host_time_s());
    self->peer_timeout_s = config->timeout_s / 2;
    const size_t capacity = (size_t)config->horizon_samples + WR_DEVICE_BLOCK_SAMPLES;
    const bool has_memory = wr_burst_buffer_init(&self->downlink, capacity) &&
                            wr_burst_buffer_init(&self->uplink_sum, capacity) &&
                            wr_zmq_pacer_init(&self->pacer, &self->device, config->horizon_samples);
    if (!(has_memory || wr_fail_memory(error)) || !wr_zmq_open(&self->socket, config, error)) {
        close_server(&self->device);
        return NULL;
    }
    wr_radio_status *status = &self->device.status;
    snprintf(status->description, sizeof status->description, "ZeroMQ, bound to %s, %s",
             config->address.target, config->zmq.is_paced ? "in real time" : "in lock step");
    return &self->device;
}
