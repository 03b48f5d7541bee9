#include "analysis/stats/first_half.h"

#include <stdlib.h>
#include <string.h>

void wr_first_half_free(wr_first_half *first_half)
{
    free(first_half->is_answered.items);
    free(first_half->classes.items);
}

void wr_first_half_answer(wr_first_half *first_half, uint32_t station, wr_class station_class)
{
    const uint64_t rank = first_half->answered;
    const uint64_t bit = UINT64_C(1) << (station % 64);
    if (WR_RESERVE(first_half->is_answered, station / 64 + 1U) &&
        WR_RESERVE(first_half->classes, rank / 32 + 1) &&
        (first_half->is_answered.items[station / 64] & bit) == 0) {
        first_half->is_answered.items[station / 64] |= bit;
        first_half->classes.items[rank / 32] |= (uint64_t)station_class << (2 * (rank % 32));
        first_half->answered++;
    }
}

void wr_first_half_finish(wr_first_half *first_half, wr_tally *tally)
{
    const uint64_t stations =
        first_half->stations[0] + first_half->stations[1] + first_half->stations[2];
    const uint64_t half = stations / 2;
    const uint64_t placed = first_half->answered < half ? first_half->answered : half;
    uint64_t in_half[4] = {0};
    for (uint64_t rank = 0; rank < placed; rank++) {
        in_half[first_half->classes.items[rank / 32] >> (2 * (rank % 32)) & 3]++;
    }
    /* If the answered do not fill the half, the rest have no order, and share its places evenly. */
    const double share_of_rest =
        placed < half ? (double)(half - placed) / (double)(stations - placed) : 0;
    for (int i = 0; i < WR_CLASS_COUNT; i++) {
        const double rest = (double)first_half->stations[i] - (double)in_half[i];
        tally->rows[i][WR_SUM_FIRST_HALF] += (double)in_half[i] + share_of_rest * rest;
        tally->rows[i][WR_SUM_RANKED] += (double)first_half->stations[i];
        first_half->stations[i] = 0;
    }
    if (first_half->answered > 0) {
        memset(first_half->is_answered.items, 0,
               first_half->is_answered.capacity * sizeof(uint64_t));
        memset(first_half->classes.items, 0, first_half->classes.capacity * sizeof(uint64_t));
        first_half->answered = 0;
    }
}
