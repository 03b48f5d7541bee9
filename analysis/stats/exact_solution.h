/* A scenario's admission policy, solved from its Markov chain instead of simulated. */
#ifndef WR_ANALYSIS_STATS_EXACT_SOLUTION_H
#define WR_ANALYSIS_STATS_EXACT_SOLUTION_H

#include "analysis/stats/summary.h"
#include "wirange/admission_model.h"

typedef struct {
    wr_summary summary; /* its counts are unknown */
    size_t states;
    bool is_approximate; /* the deadline chain stood in for the deadline rule */
    bool was_tuned;      /* by request, or because the parameter is `auto` */
    wr_tuning tuning;
} wr_steady_state;

/* Both fail with WR_BAD_INPUT and the reason when no chain describes the scenario. */
bool wr_solve_scenario(const wr_scenario *scenario, wr_steady_state *state, wr_error *error);
bool wr_tune_scenario(const wr_scenario *scenario, wr_goal goal, double target,
                      wr_steady_state *state, wr_error *error);

#endif
