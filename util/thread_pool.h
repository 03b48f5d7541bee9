/* A pool of threads that run parallel loops. Nothing else in wirange starts a thread. */
#ifndef WR_UTIL_THREAD_POOL_H
#define WR_UTIL_THREAD_POOL_H

#include <stdbool.h>
#include <stdint.h>

#include "wirange/error.h"

/* The body of a loop. Make it the first member of the struct that holds the loop's data. */
typedef struct wr_parallel_for wr_parallel_for;
struct wr_parallel_for {
    /* No two running calls share a `worker`. The pool's threads are numbered from 0, and the caller
     * of wr_thread_pool_run() follows them. */
    void (*run)(wr_parallel_for *loop, uint32_t worker, uint32_t item);
};

typedef struct wr_thread_pool wr_thread_pool;

/* Starts as many of `threads` as the system allows, which may be none. NULL when memory runs out.
 */
wr_thread_pool *wr_thread_pool_create(uint32_t threads);
void wr_thread_pool_destroy(wr_thread_pool *pool);
uint32_t wr_thread_pool_size(const wr_thread_pool *pool);

/* Runs the loop for every item below `items`, on the pool's threads and on the calling one. */
void wr_thread_pool_run(wr_thread_pool *pool, wr_parallel_for *loop, uint32_t items);

/* Leaves the loop to the pool's threads, and returns at once. Wait for it to finish before starting
 * another or destroying the pool. */
void wr_thread_pool_start(wr_thread_pool *pool, wr_parallel_for *loop, uint32_t items);

/* True when the loop has finished, and false if the timeout comes first. */
bool wr_thread_pool_wait(wr_thread_pool *pool, uint32_t timeout_ms);

/* A pool of one thread that runs item 0 of the loop. Joining waits for that to return, and destroys
 * the pool, which may be NULL. */
wr_thread_pool *wr_thread_start(wr_parallel_for *loop, wr_error *error);
void wr_thread_join(wr_thread_pool *pool);

#endif
