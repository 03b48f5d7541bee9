/* The base station's end of a ZeroMQ link. */
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "phy/radio/timeline.h"
#include "phy/radio/zmq/link.h"
#include "util/array.h"
#include "util/error.h"

/* While the hub waits, this often it shows that it lives, and so finds out who does not. */
static const double KNOCK_S = 0.02;

/* How far behind real time a paced hub falls for a peer's sake. */
static const double PACED_PATIENCE_S = 0.02;

typedef struct {
    wr_zmq_route route;
    int64_t identity;
    int64_t promised;
    bool is_awaited; /* false once it has kept the others waiting too long */
} peer;

typedef struct {
    wr_device device;
    wr_zmq_config config;
    double patience_s;
    wr_zmq_socket link;
    WR_ARRAY(peer) peers;

    wr_timeline sent; /* its time is how far the peers have been told */
    wr_timeline heard;
    bool has_started;
    double start_s;
    double deadline_s; /* for the promises that cover what they have been told */
} hub;

static peer *find_peer(hub *self, const wr_zmq_route *route)
{
    for (size_t i = 0; i < self->peers.count; i++) {
        const wr_zmq_route *known = &self->peers.items[i].route;
        if (known->size == route->size && memcmp(known->bytes, route->bytes, route->size) == 0) {
            return &self->peers.items[i];
        }
    }
    return NULL;
}

static void forget(hub *self, peer *gone)
{
    *gone = self->peers.items[--self->peers.count];
}

/* A peer whose queue is full misses the message, and sees a gap. */
static void broadcast(hub *self, wr_zmq_message message)
{
    for (size_t i = self->peers.count; i-- > 0;) {
        message.route = self->peers.items[i].route;
        if (wr_zmq_send(&self->link, &message) == WR_ZMQ_GONE) {
            forget(self, &self->peers.items[i]);
        }
    }
}

/* The reply carries our rate, so a peer with another can say what is wrong. */
static void greet(hub *self, const wr_zmq_message *hello)
{
    const wr_zmq_message reply = {.route = hello->route, .kind = WR_ZMQ_ALIVE};
    if (wr_zmq_send(&self->link, &reply) == WR_ZMQ_SENT &&
        hello->sample_rate_hz == self->link.sample_rate_hz) {
        for (size_t i = 0; i < self->peers.count; i++) {
            self->device.status.has_twins |= self->peers.items[i].identity == hello->first;
        }
        (void)WR_PUSH(self->peers, (peer){hello->route, hello->first, self->sent.time, true});
    }
}

/* False when nothing came in time. */
static bool serve(hub *self, double timeout_s)
{
    const wr_zmq_message message = wr_zmq_receive(&self->link, timeout_s);
    if (message.kind == WR_ZMQ_NOTHING) {
        return false;
    }
    peer *sender = find_peer(self, &message.route);
    if (sender == NULL) {
        if (message.kind == WR_ZMQ_HELLO) {
            greet(self, &message);
        }
    } else if (message.kind == WR_ZMQ_BURST) {
        self->device.status.faults[WR_FAULT_LATE] +=
            !wr_timeline_add(&self->heard, message.samples);
    } else if (message.kind == WR_ZMQ_PROMISE) {
        sender->promised = message.end;
        sender->is_awaited |= !self->config.is_paced || message.end >= self->sent.time;
    } else if (message.kind == WR_ZMQ_GOODBYE) {
        forget(self, sender);
    }
    return true;
}

static void serve_or_knock(hub *self)
{
    if (!serve(self, KNOCK_S)) {
        broadcast(self, (wr_zmq_message){.kind = WR_ZMQ_ALIVE});
    }
}

static bool holds_back(const peer *other, int64_t time)
{
    return other->is_awaited && other->promised < time;
}

static bool is_held_back(const hub *self, int64_t time)
{
    bool is_held = false;
    for (size_t i = 0; i < self->peers.count; i++) {
        is_held |= holds_back(&self->peers.items[i], time);
    }
    return is_held;
}

static void serve_all_that_waits(hub *self)
{
    while (serve(self, 0)) {
    }
}

static void stop_waiting(hub *self)
{
    /* It may be this process that was held up. */
    serve_all_that_waits(self);
    for (size_t i = 0; i < self->peers.count; i++) {
        if (holds_back(&self->peers.items[i], self->sent.time)) {
            self->peers.items[i].is_awaited = false;
            self->device.status.faults[WR_FAULT_TIMEOUT]++;
        }
    }
}

static void sleep_until(double time_s)
{
    const struct timespec until = {(time_t)time_s, (long)(fmod(time_s, 1) * 1e9)};
    clock_nanosleep(CLOCK_MONOTONIC, TIMER_ABSTIME, &until, NULL);
}

static void tell_peers(hub *self, wr_sample *scratch, size_t count)
{
    const wr_span block = wr_timeline_take(&self->sent, count, scratch);
    if (self->config.is_paced) {
        sleep_until(self->start_s + (double)self->sent.time / self->link.sample_rate_hz);
    }
    broadcast(self, (wr_zmq_message){.kind = WR_ZMQ_BLOCK,
                                     .first = block.time,
                                     .end = self->sent.time,
                                     .samples = wr_span_trimmed(block)});
    self->deadline_s =
        wr_host_time_s() + (self->config.is_paced ? PACED_PATIENCE_S : self->patience_s);
}

static bool is_ready(hub *self, wr_sample *scratch, size_t most)
{
    serve_all_that_waits(self);
    if (!self->has_started && self->peers.count < self->config.awaited_peers) {
        serve_or_knock(self);
        return false;
    }
    if (!self->has_started) {
        self->has_started = true;
        self->start_s = wr_host_time_s();
    }
    if (self->sent.time == self->heard.time) {
        tell_peers(self, scratch, most);
    }
    if (is_held_back(self, self->sent.time)) {
        wr_host_time_s() < self->deadline_s ? serve_or_knock(self) : stop_waiting(self);
    }
    return !is_held_back(self, self->sent.time);
}

static bool receive(wr_device *device, wr_sample *buffer, size_t most, wr_span *received,
                    wr_error *error)
{
    hub *self = (hub *)device;
    const size_t ready =
        is_ready(self, buffer, most) ? (size_t)(self->sent.time - self->heard.time) : 0;
    *received = wr_timeline_take(&self->heard, ready < most ? ready : most, buffer);
    device->status.peers = (uint32_t)self->peers.count;
    return !self->peers.failed || wr_fail_memory(error);
}

static bool transmit(wr_device *device, wr_span burst, wr_error *error)
{
    (void)error;
    device->status.faults[WR_FAULT_LATE] += !wr_timeline_add(&((hub *)device)->sent, burst);
    return true;
}

/* To close before the peers have answered could lose what they have not yet read. */
static void take_leave(hub *self)
{
    const wr_zmq_message goodbye = {.kind = WR_ZMQ_GOODBYE};
    const double deadline_s = wr_host_time_s() + self->patience_s;
    serve_all_that_waits(self);
    broadcast(self, goodbye);
    while (is_held_back(self, INT64_MAX) && wr_host_time_s() < deadline_s) {
        if (!serve(self, KNOCK_S)) {
            broadcast(self, goodbye);
        }
    }
}

static void close_hub(wr_device *device)
{
    hub *self = (hub *)device;
    if (self->link.socket != NULL) {
        take_leave(self);
    }
    wr_zmq_close(&self->link);
    wr_timeline_free(&self->sent);
    wr_timeline_free(&self->heard);
    free(self->peers.items);
    free(self);
}

wr_device *wr_zmq_hub_open(const wr_radio_config *config, wr_error *error)
{
    hub *self = calloc(1, sizeof *self);
    if (self == NULL) {
        wr_fail_memory(error);
        return NULL;
    }
    self->device = (wr_device){.receive = receive, .transmit = transmit, .close = close_hub};
    self->config = config->link;
    self->patience_s = config->timeout_s / 2;
    const size_t capacity = (size_t)config->horizon_samples + WR_DEVICE_BLOCK_SAMPLES;
    const bool has_memory =
        wr_timeline_init(&self->sent, capacity) && wr_timeline_init(&self->heard, capacity);
    if (!(has_memory || wr_fail_memory(error)) || !wr_zmq_open(&self->link, config, error)) {
        close_hub(&self->device);
        return NULL;
    }
    wr_radio_status *status = &self->device.status;
    status->device_rate_hz = config->sample_rate_hz;
    snprintf(status->description, sizeof status->description, "ZeroMQ, bound to %s, %s",
             config->address.target, config->link.is_paced ? "in real time" : "in lock step");
    return &self->device;
}
