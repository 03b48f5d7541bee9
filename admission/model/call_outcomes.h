/* What becomes of one handoff or public call, followed through its preemptions to its end.
 *
 * Zhou and Beard (2009) give every served call the same chance of preemption. That is not exact:
 * the two classes tend to be admitted in different states, and the danger depends on the state. */
#ifndef WR_ADMISSION_MODEL_CALL_OUTCOMES_H
#define WR_ADMISSION_MODEL_CALL_OUTCOMES_H

#include "admission/model/stationary.h"

/* All per arrival of the class, whether it is served or not. */
typedef struct {
    double success;
    double terminated;
    double preemptions;
    double successful_service_s; /* counting only the calls that succeed */
    double terminated_service_s; /* and only those that are terminated */
} wr_call_outcome;

/* Fills in the handoff and public classes, if present. The chain must be one that preempts. */
bool wr_call_outcomes_solve(const wr_stationary *stationary,
                            wr_call_outcome outcomes[WR_CLASS_COUNT], wr_error *error);

#endif
