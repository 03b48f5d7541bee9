/* The stationary distribution of a chain, and the metrics that are sums over it. */
#ifndef WR_ADMISSION_MODEL_STATIONARY_H
#define WR_ADMISSION_MODEL_STATIONARY_H

#include "admission/model/state_space.h"

typedef struct {
    wr_state_space space;
    double *probabilities; /* by state */

    /* Shares of the class's arrivals; NAN when it has none. Expiry is the flow out of the queue,
     * which for the handoff queue includes the victims of preemption. */
    double blocked[WR_CLASS_COUNT];
    double expired[WR_CLASS_COUNT];
    double admitted_at_once[WR_CLASS_COUNT];

    double utilisation;
    double public_occupancy;
    double preemptions_per_s;
} wr_stationary;

/* Free it whether or not this succeeds. */
bool wr_stationary_solve(wr_stationary *stationary, const wr_admission_config *config,
                         const wr_load *load, wr_error *error);
void wr_stationary_free(wr_stationary *stationary);

#endif
