/* The messages between a hub and its peers: a header, then any samples as cf32.
 *
 * The hub owns the clock. Each block that it sends covers a stretch of time, and holds whatever is
 * not silence in it. A peer sends bursts for times ahead, and after each block the time before
 * which it will send no more. The hub waits for those promises, so its sum is exact. */
#ifndef WR_PHY_RADIO_ZMQ_LINK_H
#define WR_PHY_RADIO_ZMQ_LINK_H

#include "phy/radio/device.h"

typedef enum {
    WR_ZMQ_NOTHING,
    WR_ZMQ_HELLO,   /* peer: `first` is its identity */
    WR_ZMQ_BURST,   /* peer */
    WR_ZMQ_PROMISE, /* peer: no burst before `end` */
    WR_ZMQ_BLOCK,   /* hub: from `first` to `end` */
    WR_ZMQ_ALIVE,   /* hub, while it waits */
    WR_ZMQ_GOODBYE, /* either */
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

/* A peer, as the hub's socket names it. */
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
    bool is_hub;
    double sample_rate_hz;
    struct wr_zmq_packet *incoming;
    struct wr_zmq_packet *outgoing;
} wr_zmq_socket;

typedef enum { WR_ZMQ_SENT, WR_ZMQ_FULL, WR_ZMQ_GONE } wr_zmq_outcome;

/* Close it even after a failure. */
bool wr_zmq_open(wr_zmq_socket *link, const wr_radio_config *config, wr_error *error);
void wr_zmq_close(wr_zmq_socket *link);

/* Never waits. A message holds at most WR_DEVICE_BLOCK_SAMPLES. */
wr_zmq_outcome wr_zmq_send(wr_zmq_socket *link, const wr_zmq_message *message);

/* The next message, valid until the next call. Its kind is WR_ZMQ_NOTHING if none came in time,
 * or if it was not well formed. */
wr_zmq_message wr_zmq_receive(wr_zmq_socket *link, double timeout_s);

#endif
