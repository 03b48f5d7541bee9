/* Drives a core with Poisson calls, and measures from its decisions what the model predicts. */
#ifndef WR_TESTS_ADMISSION_SIMULATION_H
#define WR_TESTS_ADMISSION_SIMULATION_H

#include "tests/admission/cases.h"

typedef struct {
    wr_call_request request; /* `expected_s` is filled in with each call's true length */
    double rate_per_s;
    double hold_s;
    double start_s;
} call_source;

typedef struct {
    double offered;
    double served;
    double preemptions;
    double ended[WR_CALL_COMPLETED + 1];     /* by the last decision's kind */
    double service_s[WR_CALL_COMPLETED + 1]; /* likewise */
    double waited_s;
    double channel_s;
} call_totals;

enum { MOST_SOURCES = 4 };

typedef struct {
    call_totals sources[MOST_SOURCES];
} run_totals;

typedef struct {
    call_source sources[MOST_SOURCES];
    uint64_t seed;
    double batch_s;
} run_plan;

/* One run from an empty cell, with the totals of each of `batch_count` stretches of it. */
void simulate(const wr_admission_config *config, const run_plan *plan, run_totals *batches,
              size_t batch_count);

/* With one source for each class. */
run_plan plan_for(const wr_load *load, uint64_t seed, double batch_s);

/* These two fail the test when the library refuses. */
wr_admission *create_core(const wr_admission_config *config, uint64_t seed);
wr_solution solve_case(cell_case cell);

#endif
