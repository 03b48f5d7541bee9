/* The scheduler of management messages and unicast polls: which peer gets room in a frame next, and
 * whose timer expires next. */
#ifndef WR_BS_SCHEDULER_H
#define WR_BS_SCHEDULER_H

#include "bs/station_table.h"
#include "mac/codec/capacity.h"

/* A peer is in at most one of these, and each is first come, first served. */
typedef enum {
    WR_QUEUE_NONE = 0,         /* so that new entries are in none */
    WR_QUEUE_PRIORITY_MESSAGE, /* it waits for room in the downlink, */
    WR_QUEUE_MESSAGE,
    WR_QUEUE_PRIORITY_POLL, /* and then for room in the uplink, */
    WR_QUEUE_POLL,
    WR_QUEUE_X4, /* and then for the reply */
    WR_QUEUE_X5, /* it is idle until its next keep-alive poll */
    WR_QUEUE_COUNT,
} wr_peer_queue;

typedef struct {
    wr_peer_queue queue;
    int64_t due_frame; /* in a timer's queue */
} wr_scheduler_entry;

/* Zeroed but for the first two fields, it is empty. */
typedef struct {
    const wr_station_table *stations;
    int64_t x4_frames;
    bool emergency_first;                 /* emergency peers join the priority queues */
    WR_ARRAY(wr_scheduler_entry) entries; /* by basic CID */
    WR_ARRAY(wr_list_link) links;
    wr_list queues[WR_QUEUE_COUNT];
} wr_scheduler;

void wr_scheduler_free(wr_scheduler *scheduler);

/* Whether memory ran out. */
bool wr_scheduler_failed(const wr_scheduler *scheduler);

/* Makes room for the next peer that the station table may add. */
bool wr_scheduler_reserve(wr_scheduler *scheduler);

/* Each takes the peer out of the queue that it was in. */
void wr_scheduler_queue_message(wr_scheduler *scheduler, const wr_peer *peer);
void wr_scheduler_start_x5(wr_scheduler *scheduler, const wr_peer *peer, int64_t frame);
void wr_scheduler_remove(wr_scheduler *scheduler, const wr_peer *peer);

/* The first peer in a timer's queue, if that timer has expired; else NULL. It stays first. */
wr_peer *wr_scheduler_expired(const wr_scheduler *scheduler, wr_peer_queue timer, int64_t frame);

/* Adds messages to the downlink, and queues their peers for a poll. It stops after a message that
 * awaits no reply and returns that peer, which the caller must queue afresh or remove. It returns
 * NULL when the queue is empty or the frame is full. */
wr_peer *wr_scheduler_send_messages(wr_scheduler *scheduler, bool is_priority,
                                    wr_downlink *downlink, wr_capacity *room);

/* Adds grants to the UL-MAP until one does not fit, and starts X4 for each. */
void wr_scheduler_send_polls(wr_scheduler *scheduler, bool is_priority, wr_downlink *downlink,
                             wr_capacity *room);

/* Whether any peer waits for room in a frame. */
bool wr_scheduler_has_backlog(const wr_scheduler *scheduler);

/* The frame in which the next timer expires, or WR_NEVER. */
int64_t wr_scheduler_next_expiry(const wr_scheduler *scheduler);

#endif
