/* Where each bearer of the classical and courteous policies is, and what it could give up. */
#ifndef WR_ADMISSION_SHARING_SHARING_H
#define WR_ADMISSION_SHARING_SHARING_H

#include "admission/core.h"
#include "admission/sharing/bucket_queue.h"
#include "admission/sharing/shares.h"
#include "admission/sharing/small_cells.h"

/* A band, or WR_FIRST_SMALL_CELL + n for the small cells from the nth on. */
typedef uint32_t wr_place;
enum { WR_PUBLIC_SAFETY_BAND, WR_COMMERCIAL_BAND, WR_SHARED_BAND, WR_FIRST_SMALL_CELL };

/* A bearer gives up what is above its minimum by shrinking, and the rest by being preempted. */
typedef enum { WR_BY_SHRINKING, WR_BY_PREEMPTION } wr_yield;
enum { WR_YIELD_COUNT = 2 };

typedef struct {
    wr_place place;
    uint32_t yields[WR_YIELD_COUNT];
} wr_bearer_allocation;

typedef struct wr_sharing {
    uint32_t dedicated_room[WR_SHARED_BAND];
    wr_shares shares;
    wr_small_cells small_cells;
    wr_bearer_allocation *allocations;        /* by id */
    wr_list_link *links[WR_YIELD_COUNT];      /* by id */
    wr_bucket_queue queues[][WR_YIELD_COUNT]; /* by place */
} wr_sharing;

bool wr_sharing_create(wr_admission *core);
void wr_sharing_destroy(wr_admission *core);
void wr_sharing_track(wr_admission *core, wr_call_id id, uint32_t units_before);
uint32_t wr_sharing_room_to_grow(const wr_admission *core, wr_call_id id);

/* The idle channels that the call may take there. */
uint32_t wr_sharing_room(const wr_admission *core, wr_call_id id, wr_place place);
void wr_sharing_serve(wr_admission *core, wr_call_id id, wr_place place, uint32_t units);

static inline wr_place wr_dedicated_band(wr_rank rank)
{
    return wr_rank_network(rank) == WR_NETWORK_PUBLIC_SAFETY ? WR_PUBLIC_SAFETY_BAND
                                                             : WR_COMMERCIAL_BAND;
}

#endif
