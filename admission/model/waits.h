/* What becomes of one call that joins a queue, followed until it is served or gives up. */
#ifndef WR_ADMISSION_MODEL_WAITS_H
#define WR_ADMISSION_MODEL_WAITS_H

#include "admission/model/steady.h"

/* All per arrival of the class, whether it waits or not. */
typedef struct {
    double served; /* after a wait */
    double expired;
    double waited_s; /* counting only the waits that end in service */
} wr_waits;

bool wr_waits_solve(const wr_steady *steady, wr_class queue, wr_waits *waits, wr_error *error);

#endif
