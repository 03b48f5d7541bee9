/* A bucket queue: calls by rank, with the units that each rank could give up. No operation
 * depends on the number of calls. */
#ifndef WR_ADMISSION_SHARING_BUCKET_QUEUE_H
#define WR_ADMISSION_SHARING_BUCKET_QUEUE_H

#include "admission/bearer.h"
#include "util/list.h"

enum { WR_RANKS_PER_WORD = 64 };

/* A zeroed queue is empty. */
typedef struct {
    wr_rank least_urgent; /* occupied, or WR_NO_RANK */
    uint64_t occupied[WR_RANK_COUNT / WR_RANKS_PER_WORD];
    struct {
        wr_list calls;
        uint32_t units;
    } buckets[WR_RANK_COUNT];
} wr_bucket_queue;

/* The least urgent occupied rank that is more urgent than `bound`, or WR_NO_RANK. */
static inline wr_rank wr_bucket_queue_search(const wr_bucket_queue *queue, wr_rank bound)
{
    const uint32_t from = bound - 1U;
    uint32_t word = from / WR_RANKS_PER_WORD;
    uint64_t bits = queue->occupied[word] & ((UINT64_C(2) << from % WR_RANKS_PER_WORD) - 1);
    while (bits == 0) {
        if (word == 0) {
            return WR_NO_RANK;
        }
        bits = queue->occupied[--word];
    }
    return (wr_rank)((word + 1) * WR_RANKS_PER_WORD - 1 - (uint32_t)__builtin_clzll(bits));
}

/* The same, and quicker for the first step, which is usually the only one. */
static inline wr_rank wr_bucket_queue_next(const wr_bucket_queue *queue, wr_rank bound)
{
    return queue->least_urgent < bound ? queue->least_urgent : wr_bucket_queue_search(queue, bound);
}

static inline void wr_bucket_queue_add(wr_bucket_queue *queue, wr_list_link *links, wr_rank rank,
                                       wr_call_id id, uint32_t units)
{
    wr_list_append(&queue->buckets[rank].calls, links, id);
    queue->buckets[rank].units += units;
    queue->occupied[rank / WR_RANKS_PER_WORD] |= UINT64_C(1) << rank % WR_RANKS_PER_WORD;
    queue->least_urgent = rank > queue->least_urgent ? rank : queue->least_urgent;
}

static inline void wr_bucket_queue_remove(wr_bucket_queue *queue, wr_list_link *links, wr_rank rank,
                                          wr_call_id id, uint32_t units)
{
    wr_list_remove(&queue->buckets[rank].calls, links, id);
    queue->buckets[rank].units -= units;
    if (queue->buckets[rank].units == 0) {
        queue->occupied[rank / WR_RANKS_PER_WORD] &= ~(UINT64_C(1) << rank % WR_RANKS_PER_WORD);
        queue->least_urgent = wr_bucket_queue_search(queue, queue->least_urgent + 1);
    }
}

#endif
