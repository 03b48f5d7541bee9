/* The stationary distribution of a chain, and the metrics that are sums over it. */
#ifndef WR_ADMISSION_MODEL_STEADY_H
#define WR_ADMISSION_MODEL_STEADY_H

#include "admission/model/space.h"

typedef struct {
    wr_space space;
    double *probabilities; /* by state */

    /* Shares of the class's arrivals; NAN when it has none. Expiry is the flow out of the queue,
     * which for the handoff queue includes the victims of preemption. */
    double blocked[WR_CLASS_COUNT];
    double expired[WR_CLASS_COUNT];
    double admitted_at_once[WR_CLASS_COUNT];

    double utilisation;
    double public_occupancy;
    double preemptions_per_s;
} wr_steady;

/* Free it whether or not this succeeds. */
bool wr_steady_solve(wr_steady *steady, const wr_admission_config *config, const wr_load *load,
                     wr_error *error);
void wr_steady_free(wr_steady *steady);

#endif
