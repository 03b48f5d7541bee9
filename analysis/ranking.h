/* The `first_half` metric: stations are ranked as the base station first answers a code that each
 * sent alone, and those that it never answers come last. It takes three bits for each station. */
#ifndef WR_ANALYSIS_RANKING_H
#define WR_ANALYSIS_RANKING_H

#include "analysis/tally.h"

/* A zeroed one is empty. */
typedef struct {
    uint64_t stations[WR_CLASS_COUNT]; /* the owner counts them */
    uint64_t answered;
    WR_ARRAY(uint64_t) is_answered; /* a bit by station */
    WR_ARRAY(uint64_t) classes;     /* two bits by rank */
} wr_ranking;

void wr_ranking_free(wr_ranking *ranking);
void wr_ranking_answer(wr_ranking *ranking, uint32_t station, wr_class station_class);

/* Adds the trial's result to the tally, and empties the ranking. */
void wr_ranking_finish(wr_ranking *ranking, wr_tally *tally);

static inline bool wr_ranking_failed(const wr_ranking *ranking)
{
    return ranking->is_answered.failed || ranking->classes.failed;
}

#endif
