/* What becomes of one handoff or public call, followed through its preemptions to its end.
 *
 * The paper gives every served call the same chance of preemption. That is not exact: the two
 * classes tend to be admitted in different states, and the danger depends on the state. */
#ifndef WR_ADMISSION_MODEL_FATES_H
#define WR_ADMISSION_MODEL_FATES_H

#include "admission/model/steady.h"

/* All per arrival of the class, whether it is served or not. */
typedef struct {
    double success;
    double terminated;
    double preemptions;
    double successful_service_s; /* counting only the calls that succeed */
    double terminated_service_s; /* and only those that are terminated */
} wr_fate;

/* Fills in the handoff and public classes, if present. The chain must be one that preempts. */
bool wr_fates_solve(const wr_steady *steady, wr_fate fates[WR_CLASS_COUNT], wr_error *error);

#endif
