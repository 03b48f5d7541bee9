/* A few threads that share the items of a job with the thread that calls them. */
#ifndef WR_PHY_WORKERS_H
#define WR_PHY_WORKERS_H

#include <stdint.h>

#include "wirange/error.h"

/* `worker` is below the number of threads, and no two running calls share one. */
typedef void wr_item_job(void *context, uint32_t worker, uint32_t item);

typedef struct wr_workers wr_workers;

/* `threads` counts the caller, so 1 starts none. */
wr_workers *wr_workers_create(uint32_t threads, wr_item_job *job, void *context, wr_error *error);
void wr_workers_destroy(wr_workers *workers);

/* Returns when the job has run for every item below `items`. */
void wr_workers_run(wr_workers *workers, uint32_t items);

#endif
