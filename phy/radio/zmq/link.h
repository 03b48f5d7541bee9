/* The messages between a hub and its peers: a header, then any samples as cf32.
 *
 * The hub owns the clock. Each block that it sends covers a stretch of time, and holds whatever is
 * not silence in it. A peer sends bursts for times ahead, and after each block the time before
 * which it will send no more. The hub waits for those promises, so its sum is exact. */
#ifndef WR_PHY_RADIO_ZMQ_LINK_H
#define WR_PHY_RADIO_ZMQ_LINK_H

#include "phy/radio/device.h"

typedef enum {
    WR_LINK_NOTHING,
    WR_LINK_HELLO,   /* peer: `first` is its identity */
    WR_LINK_BURST,   /* peer */
    WR_LINK_PROMISE, /* peer: no burst before `end` */
    WR_LINK_BLOCK,   /* hub: from `first` to `end` */
    WR_LINK_ALIVE,   /* hub, while it waits */
    WR_LINK_GOODBYE, /* either */
} wr_link_kind;

/* Little-endian, as the samples are. */
typedef struct {
    char magic[4];
    uint32_t kind;
    double sample_rate_hz;
    int64_t first;
    int64_t end;
    int64_t samples_time;
} wr_link_header;

/* A peer, as the hub's socket names it. */
typedef struct {
    uint8_t bytes[16];
    size_t size;
} wr_link_route;

typedef struct {
    wr_link_route route;
    wr_link_kind kind;
    double sample_rate_hz;
    int64_t first;
    int64_t end;
    wr_span samples;
} wr_link_message;

typedef struct {
    void *context;
    void *socket;
    bool is_hub;
    double sample_rate_hz;
    struct wr_link_packet *incoming;
    struct wr_link_packet *outgoing;
} wr_link_socket;

typedef enum { WR_LINK_SENT, WR_LINK_FULL, WR_LINK_GONE } wr_link_outcome;

/* Close it even after a failure. */
bool wr_link_open(wr_link_socket *link, const wr_radio_config *config, wr_error *error);
void wr_link_close(wr_link_socket *link);

/* Never waits. A message holds at most WR_DEVICE_BLOCK_SAMPLES. */
wr_link_outcome wr_link_send(wr_link_socket *link, const wr_link_message *message);

/* The next message, valid until the next call. Its kind is WR_LINK_NOTHING if none came in time,
 * or if it was not well formed. */
wr_link_message wr_link_receive(wr_link_socket *link, double timeout_s);

#endif
