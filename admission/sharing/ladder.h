/* Calls by rank, with the units that each rank could give up. No step depends on their number. */
#ifndef WR_ADMISSION_SHARING_LADDER_H
#define WR_ADMISSION_SHARING_LADDER_H

#include "admission/bearer.h"
#include "util/list.h"

enum { WR_RANKS_PER_WORD = 64 };

/* A zeroed ladder is empty. */
typedef struct {
    wr_rank least_urgent; /* occupied, or WR_NO_RANK */
    uint64_t occupied[WR_RANK_COUNT / WR_RANKS_PER_WORD];
    struct {
        wr_list calls;
        uint32_t units;
    } rungs[WR_RANK_COUNT];
} wr_ladder;

/* The least urgent occupied rank that is more urgent than `bound`, or WR_NO_RANK. */
static inline wr_rank wr_ladder_search(const wr_ladder *ladder, wr_rank bound)
{
    const uint32_t from = bound - 1U;
    uint32_t word = from / WR_RANKS_PER_WORD;
    uint64_t bits = ladder->occupied[word] & ((UINT64_C(2) << from % WR_RANKS_PER_WORD) - 1);
    while (bits == 0) {
        if (word == 0) {
            return WR_NO_RANK;
        }
        bits = ladder->occupied[--word];
    }
    return (wr_rank)((word + 1) * WR_RANKS_PER_WORD - 1 - (uint32_t)__builtin_clzll(bits));
}

/* The same, and quicker for the first step, which is usually the only one. */
static inline wr_rank wr_ladder_next(const wr_ladder *ladder, wr_rank bound)
{
    return ladder->least_urgent < bound ? ladder->least_urgent : wr_ladder_search(ladder, bound);
}

static inline void wr_ladder_add(wr_ladder *ladder, wr_list_link *links, wr_rank rank,
                                 wr_call_id id, uint32_t units)
{
    wr_list_append(&ladder->rungs[rank].calls, links, id);
    ladder->rungs[rank].units += units;
    ladder->occupied[rank / WR_RANKS_PER_WORD] |= UINT64_C(1) << rank % WR_RANKS_PER_WORD;
    ladder->least_urgent = rank > ladder->least_urgent ? rank : ladder->least_urgent;
}

static inline void wr_ladder_remove(wr_ladder *ladder, wr_list_link *links, wr_rank rank,
                                    wr_call_id id, uint32_t units)
{
    wr_list_remove(&ladder->rungs[rank].calls, links, id);
    ladder->rungs[rank].units -= units;
    if (ladder->rungs[rank].units == 0) {
        ladder->occupied[rank / WR_RANKS_PER_WORD] &= ~(UINT64_C(1) << rank % WR_RANKS_PER_WORD);
        ladder->least_urgent = wr_ladder_search(ladder, ladder->least_urgent + 1);
    }
}

#endif
