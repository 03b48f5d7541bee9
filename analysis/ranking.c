#include "analysis/ranking.h"

#include <stdlib.h>
#include <string.h>

void wr_ranking_free(wr_ranking *ranking)
{
    free(ranking->is_answered.items);
    free(ranking->classes.items);
}

void wr_ranking_answer(wr_ranking *ranking, uint32_t station, wr_class station_class)
{
    const uint64_t rank = ranking->answered;
    const uint64_t bit = UINT64_C(1) << (station % 64);
    if (WR_RESERVE(ranking->is_answered, station / 64 + 1U) &&
        WR_RESERVE(ranking->classes, rank / 32 + 1) &&
        (ranking->is_answered.items[station / 64] & bit) == 0) {
        ranking->is_answered.items[station / 64] |= bit;
        ranking->classes.items[rank / 32] |= (uint64_t)station_class << (2 * (rank % 32));
        ranking->answered++;
    }
}

void wr_ranking_finish(wr_ranking *ranking, wr_tally *tally)
{
    const uint64_t stations = ranking->stations[0] + ranking->stations[1] + ranking->stations[2];
    const uint64_t half = stations / 2;
    const uint64_t placed = ranking->answered < half ? ranking->answered : half;
    uint64_t in_half[4] = {0};
    for (uint64_t rank = 0; rank < placed; rank++) {
        in_half[ranking->classes.items[rank / 32] >> (2 * (rank % 32)) & 3]++;
    }
    /* If the answered do not fill the half, the rest have no order, and share its places evenly. */
    const double share_of_rest =
        placed < half ? (double)(half - placed) / (double)(stations - placed) : 0;
    for (int i = 0; i < WR_CLASS_COUNT; i++) {
        const double rest = (double)ranking->stations[i] - (double)in_half[i];
        tally->rows[i][WR_SUM_FIRST_HALF] += (double)in_half[i] + share_of_rest * rest;
        tally->rows[i][WR_SUM_RANKED] += (double)ranking->stations[i];
        ranking->stations[i] = 0;
    }
    if (ranking->answered > 0) {
        memset(ranking->is_answered.items, 0, ranking->is_answered.capacity * sizeof(uint64_t));
        memset(ranking->classes.items, 0, ranking->classes.capacity * sizeof(uint64_t));
        ranking->answered = 0;
    }
}
