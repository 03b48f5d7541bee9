#include "util/thread_pool.h"

#include <pthread.h>
#include <stdlib.h>
#include <time.h>

#include "util/error.h"

enum { MILLISECOND_NS = 1000 * 1000, SECOND_NS = 1000 * MILLISECOND_NS };

struct wr_thread_pool {
    uint32_t size;

    pthread_mutex_t lock; /* guards the fields below */
    pthread_cond_t loop_started;
    pthread_cond_t loop_finished;
    uint32_t next_worker;
    wr_parallel_for *loop;
    uint32_t items;
    uint32_t taken;
    uint32_t finished;
    bool is_stopping;

    pthread_t threads[];
};

/* Called, and returns, with the lock held. */
static void run_items(wr_thread_pool *pool, uint32_t worker)
{
    while (pool->taken < pool->items) {
        wr_parallel_for *loop = pool->loop;
        const uint32_t item = pool->taken++;
        pthread_mutex_unlock(&pool->lock);
        loop->run(loop, worker, item);
        pthread_mutex_lock(&pool->lock);
        if (++pool->finished == pool->items) {
            pthread_cond_signal(&pool->loop_finished);
        }
    }
}

static void *worker_main(void *argument)
{
    wr_thread_pool *pool = argument;
    pthread_mutex_lock(&pool->lock);
    const uint32_t worker = pool->next_worker++;
    while (!pool->is_stopping) {
        run_items(pool, worker);
        if (!pool->is_stopping) {
            pthread_cond_wait(&pool->loop_started, &pool->lock);
        }
    }
    pthread_mutex_unlock(&pool->lock);
    return NULL;
}

wr_thread_pool *wr_thread_pool_create(uint32_t threads)
{
    wr_thread_pool *pool = calloc(1, sizeof *pool + threads * sizeof(pthread_t));
    if (pool == NULL) {
        return NULL;
    }
    pthread_mutex_init(&pool->lock, NULL);
    pthread_cond_init(&pool->loop_started, NULL);
    pthread_cond_init(&pool->loop_finished, NULL);
    while (pool->size < threads &&
           pthread_create(&pool->threads[pool->size], NULL, worker_main, pool) == 0) {
        pool->size++;
    }
    return pool;
}

void wr_thread_pool_destroy(wr_thread_pool *pool)
{
    if (pool == NULL) {
        return;
    }
    pthread_mutex_lock(&pool->lock);
    pool->is_stopping = true;
    pthread_cond_broadcast(&pool->loop_started);
    pthread_mutex_unlock(&pool->lock);
    for (uint32_t i = 0; i < pool->size; i++) {
        pthread_join(pool->threads[i], NULL);
    }
    pthread_cond_destroy(&pool->loop_finished);
    pthread_cond_destroy(&pool->loop_started);
    pthread_mutex_destroy(&pool->lock);
    free(pool);
}

uint32_t wr_thread_pool_size(const wr_thread_pool *pool)
{
    return pool->size;
}

/* Called with the lock held. */
static void begin_loop(wr_thread_pool *pool, wr_parallel_for *loop, uint32_t items)
{
    pool->loop = loop;
    pool->items = items;
    pool->taken = 0;
    pool->finished = 0;
    pthread_cond_broadcast(&pool->loop_started);
}

void wr_thread_pool_run(wr_thread_pool *pool, wr_parallel_for *loop, uint32_t items)
{
    pthread_mutex_lock(&pool->lock);
    begin_loop(pool, loop, items);
    run_items(pool, pool->size);
    while (pool->finished < items) {
        pthread_cond_wait(&pool->loop_finished, &pool->lock);
    }
    pthread_mutex_unlock(&pool->lock);
}

void wr_thread_pool_start(wr_thread_pool *pool, wr_parallel_for *loop, uint32_t items)
{
    pthread_mutex_lock(&pool->lock);
    begin_loop(pool, loop, items);
    pthread_mutex_unlock(&pool->lock);
}

static struct timespec deadline_after(uint32_t timeout_ms)
{
    struct timespec now;
    clock_gettime(CLOCK_REALTIME, &now);
    const int64_t total_ns = now.tv_nsec + (int64_t)timeout_ms * MILLISECOND_NS;
    return (struct timespec){now.tv_sec + (time_t)(total_ns / SECOND_NS),
                             (long)(total_ns % SECOND_NS)};
}

bool wr_thread_pool_wait(wr_thread_pool *pool, uint32_t timeout_ms)
{
    const struct timespec deadline = deadline_after(timeout_ms);
    pthread_mutex_lock(&pool->lock);
    int status = 0;
    while (pool->finished < pool->items && status == 0) {
        status = pthread_cond_timedwait(&pool->loop_finished, &pool->lock, &deadline);
    }
    const bool has_finished = pool->finished == pool->items;
    pthread_mutex_unlock(&pool->lock);
    return has_finished;
}

wr_thread_pool *wr_thread_start(wr_parallel_for *loop, wr_error *error)
{
    wr_thread_pool *pool = wr_thread_pool_create(1);
    if (pool == NULL || pool->size == 0) {
        wr_thread_pool_destroy(pool);
        wr_fail(error, WR_FAILED, "cannot start a thread");
        return NULL;
    }
    wr_thread_pool_start(pool, loop, 1);
    return pool;
}

void wr_thread_join(wr_thread_pool *pool)
{
    while (pool != NULL && !wr_thread_pool_wait(pool, SECOND_NS / MILLISECOND_NS)) {
    }
    wr_thread_pool_destroy(pool);
}
