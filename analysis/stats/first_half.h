/* The `first_half` metric: stations are ranked by when their first uncollided code is answered,
 * and those that are never answered come last. It takes three bits for each station. */
#ifndef WR_ANALYSIS_STATS_FIRST_HALF_H
#define WR_ANALYSIS_STATS_FIRST_HALF_H

#include "analysis/stats/tally.h"

/* A zeroed one is empty. */
typedef struct {
    uint64_t stations[WR_CLASS_COUNT]; /* the owner counts them */
    uint64_t answered;
    WR_ARRAY(uint64_t) is_answered; /* a bit by station */
    WR_ARRAY(uint64_t) classes;     /* two bits by rank */
} wr_first_half;

void wr_first_half_free(wr_first_half *first_half);
void wr_first_half_answer(wr_first_half *first_half, uint32_t station, wr_class station_class);

/* Adds the trial's result to the tally, and starts afresh. */
void wr_first_half_finish(wr_first_half *first_half, wr_tally *tally);

static inline bool wr_first_half_failed(const wr_first_half *first_half)
{
    return first_half->is_answered.failed || first_half->classes.failed;
}

#endif
