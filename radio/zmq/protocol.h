/* The messages between the base station's server and its peers: a header, then any samples as
 * cf32.
 *
 * In lock step, the protocol is conservative time synchronisation with lookahead, as in parallel
 * discrete-event simulation. The server owns the clock. Each block that it sends covers an
 * interval of time, with the silence at its edges left out. A peer sends bursts for future
 * times, and answers each block with a watermark: the time before which it will send nothing
 * more. The server waits for every watermark, so its sum of the bursts is exact.
 *
 * In real time nobody waits. The server announces its clock, which each peer follows with its own
 * host's, and both sides send their bursts ahead of their time. A watermark then only shows that a
 * peer is keeping up. */
#ifndef WR_RADIO_ZMQ_PROTOCOL_H
#define WR_RADIO_ZMQ_PROTOCOL_H

#include "radio/device.h"

typedef enum {
    WR_ZMQ_NOTHING,
    WR_ZMQ_HELLO,     /* peer: `first` is its identity */
    WR_ZMQ_BURST,     /* peer, or a server in real time */
    WR_ZMQ_WATERMARK, /* peer: no burst before `end` */
    WR_ZMQ_BLOCK,     /* server: from `first` to `end` */
    /* Server, while it waits, and in reply to a HELLO. In that reply `first` tells it from any
     * earlier server, and `end` is the lookahead. */
    WR_ZMQ_HEARTBEAT,
    WR_ZMQ_GOODBYE, /* either */
    WR_ZMQ_CLOCK,   /* server in real time: `end` is its time now */
} wr_zmq_kind;

/* Little-endian, as the samples are. */
typedef struct {
    char magic[4];
    uint32_t kind;
    double sample_rate_hz;
    int64_t first;
    int64_t end;
    int64_t samples_time;
} wr_zmq_header;

/* A peer, as the server's ROUTER socket names it. */
typedef struct {
    uint8_t bytes[16];
    size_t size;
} wr_zmq_route;

typedef struct {
    wr_zmq_route route;
    wr_zmq_kind kind;
    double sample_rate_hz;
    int64_t first;
    int64_t end;
    wr_span samples;
} wr_zmq_message;

typedef struct {
    void *context;
    void *socket;
    bool is_server;
    double sample_rate_hz;
    struct wr_zmq_packet *incoming;
    struct wr_zmq_packet *outgoing;
} wr_zmq_socket;

typedef enum { WR_ZMQ_SENT, WR_ZMQ_FULL, WR_ZMQ_GONE } wr_zmq_outcome;

/* Close it even after a failure. */
bool wr_zmq_open(wr_zmq_socket *self, const wr_radio_config *config, wr_error *error);
void wr_zmq_close(wr_zmq_socket *self);

/* Never waits. A message holds at most WR_DEVICE_BLOCK_SAMPLES. */
wr_zmq_outcome wr_zmq_send(wr_zmq_socket *self, const wr_zmq_message *message);

/* The next message, valid until the next call. Its kind is WR_ZMQ_NOTHING if none came in time,
 * or if it was not well formed. */
wr_zmq_message wr_zmq_receive(wr_zmq_socket *self, double timeout_s);

/* The two devices that speak this protocol. */
wr_device *wr_zmq_server_open(const wr_radio_config *config, wr_error *error);
wr_device *wr_zmq_peer_open(const wr_radio_config *config, wr_error *error);

#endif
