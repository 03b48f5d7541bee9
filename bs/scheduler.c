/* FIFO scheduling with two strict priorities. A timer has the same length for every peer, so a FIFO
 * queue keeps it in order of expiry too. */
#include "bs/scheduler.h"

#include <stdlib.h>

#include "util/timer_wheel.h"

void wr_scheduler_free(wr_scheduler *scheduler)
{
    free(scheduler->entries.items);
    free(scheduler->links.items);
}

bool wr_scheduler_failed(const wr_scheduler *scheduler)
{
    return scheduler->entries.failed || scheduler->links.failed;
}

bool wr_scheduler_reserve(wr_scheduler *scheduler)
{
    const size_t count = scheduler->stations->highest_cid + 2;
    return WR_RESERVE(scheduler->entries, count) && WR_RESERVE(scheduler->links, count);
}

static inline void move(wr_scheduler *scheduler, uint32_t cid, wr_peer_queue queue)
{
    wr_scheduler_entry *entry = &scheduler->entries.items[cid];
    if (entry->queue != WR_QUEUE_NONE) {
        wr_list_remove(&scheduler->queues[entry->queue], scheduler->links.items, cid);
    }
    if (queue != WR_QUEUE_NONE) {
        wr_list_append(&scheduler->queues[queue], scheduler->links.items, cid);
    }
    entry->queue = queue;
}

static void start_timer(wr_scheduler *scheduler, uint32_t cid, wr_peer_queue timer,
                        int64_t due_frame)
{
    move(scheduler, cid, timer);
    scheduler->entries.items[cid].due_frame = due_frame;
}

void wr_scheduler_queue_message(wr_scheduler *scheduler, const wr_peer *peer)
{
    const bool is_priority = scheduler->emergency_first && peer->is_emergency;
    move(scheduler, peer->basic_cid, is_priority ? WR_QUEUE_PRIORITY_MESSAGE : WR_QUEUE_MESSAGE);
}

void wr_scheduler_start_x5(wr_scheduler *scheduler, const wr_peer *peer, int64_t frame)
{
    start_timer(scheduler, peer->basic_cid, WR_QUEUE_X5, frame + WR_X5_FRAMES);
}

void wr_scheduler_remove(wr_scheduler *scheduler, const wr_peer *peer)
{
    move(scheduler, peer->basic_cid, WR_QUEUE_NONE);
}

static wr_peer *first_in(const wr_scheduler *scheduler, wr_peer_queue queue)
{
    const uint32_t cid = scheduler->queues[queue].first;
    return cid != WR_NO_ID ? &scheduler->stations->peers.items[cid] : NULL;
}

static int64_t first_expiry(const wr_scheduler *scheduler, wr_peer_queue timer)
{
    const uint32_t cid = scheduler->queues[timer].first;
    return cid != WR_NO_ID ? scheduler->entries.items[cid].due_frame : WR_NEVER;
}

wr_peer *wr_scheduler_expired(const wr_scheduler *scheduler, wr_peer_queue timer, int64_t frame)
{
    return first_expiry(scheduler, timer) <= frame ? first_in(scheduler, timer) : NULL;
}

/* Messages and grants are written in their final place, because copying a struct that has just
 * been filled in stalls the processor. Both functions are false when there is no room. */
static bool send_message(const wr_peer *peer, wr_downlink *downlink, wr_capacity *room)
{
    if (!WR_RESERVE(downlink->messages, downlink->messages.count + 1)) {
        return false;
    }
    wr_message *message = &downlink->messages.items[downlink->messages.count];
    wr_peer_write_message(peer, message);
    if (message->type == WR_NO_MESSAGE) {
        return true;
    }
    const bool fits = wr_capacity_take(room, message, NULL);
    downlink->messages.count += fits;
    return fits;
}

static bool send_poll(const wr_peer *peer, wr_ul_map *map, wr_capacity *room)
{
    if (!WR_RESERVE(map->grants, map->grants.count + 1)) {
        return false;
    }
    wr_grant *grant = &map->grants.items[map->grants.count];
    grant->cid = peer->basic_cid;
    grant->slots = (uint16_t)wr_peer_poll_slots(peer);
    grant->code = (wr_code_attributes){0};
    const bool fits = wr_capacity_take(room, NULL, grant);
    map->grants.count += fits;
    return fits;
}

wr_peer *wr_scheduler_send_messages(wr_scheduler *scheduler, bool is_priority,
                                    wr_downlink *downlink, wr_capacity *room)
{
    const wr_peer_queue queue = is_priority ? WR_QUEUE_PRIORITY_MESSAGE : WR_QUEUE_MESSAGE;
    for (wr_peer *peer; (peer = first_in(scheduler, queue)) != NULL;) {
        if (!send_message(peer, downlink, room)) {
            break;
        }
        if (wr_peer_awaits(peer) == WR_NO_MESSAGE) {
            return peer;
        }
        move(scheduler, peer->basic_cid, is_priority ? WR_QUEUE_PRIORITY_POLL : WR_QUEUE_POLL);
    }
    return NULL;
}

void wr_scheduler_send_polls(wr_scheduler *scheduler, bool is_priority, wr_downlink *downlink,
                             wr_capacity *room)
{
    const wr_peer_queue queue = is_priority ? WR_QUEUE_PRIORITY_POLL : WR_QUEUE_POLL;
    for (const wr_peer *peer; (peer = first_in(scheduler, queue)) != NULL;) {
        if (!send_poll(peer, &downlink->map, room)) {
            return;
        }
        start_timer(scheduler, peer->basic_cid, WR_QUEUE_X4,
                    downlink->frame + scheduler->x4_frames);
    }
}

bool wr_scheduler_has_backlog(const wr_scheduler *scheduler)
{
    const wr_list *queues = scheduler->queues;
    return (queues[WR_QUEUE_PRIORITY_MESSAGE].first | queues[WR_QUEUE_MESSAGE].first |
            queues[WR_QUEUE_PRIORITY_POLL].first | queues[WR_QUEUE_POLL].first) != WR_NO_ID;
}

int64_t wr_scheduler_next_expiry(const wr_scheduler *scheduler)
{
    return wr_earlier(first_expiry(scheduler, WR_QUEUE_X4), first_expiry(scheduler, WR_QUEUE_X5));
}
