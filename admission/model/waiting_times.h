/* What becomes of one call that joins a queue, followed until it is served or gives up. */
#ifndef WR_ADMISSION_MODEL_WAITING_TIMES_H
#define WR_ADMISSION_MODEL_WAITING_TIMES_H

#include "admission/model/stationary.h"

/* All per arrival of the class, whether it waits or not. */
typedef struct {
    double served; /* after a wait */
    double expired;
    double waited_s; /* counting only the waits that end in service */
} wr_waiting_times;

bool wr_waiting_times_solve(const wr_stationary *stationary, wr_class queue,
                            wr_waiting_times *waits, wr_error *error);

#endif
