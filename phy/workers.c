#include "phy/workers.h"

#include <pthread.h>
#include <stdlib.h>

#include "util/error.h"

struct wr_workers {
    wr_item_job *job;
    void *context;
    uint32_t started;

    pthread_mutex_t lock; /* guards the fields below */
    pthread_cond_t work_arrived;
    pthread_cond_t work_done;
    uint32_t last_worker;
    uint32_t items;
    uint32_t taken;
    uint32_t finished;
    bool stopping;

    pthread_t threads[];
};

/* Called, and returns, with the lock held. */
static void take_items(wr_workers *workers, uint32_t worker)
{
    while (workers->taken < workers->items) {
        const uint32_t item = workers->taken++;
        pthread_mutex_unlock(&workers->lock);
        workers->job(workers->context, worker, item);
        pthread_mutex_lock(&workers->lock);
        if (++workers->finished == workers->items) {
            pthread_cond_signal(&workers->work_done);
        }
    }
}

static void *serve(void *argument)
{
    wr_workers *workers = argument;
    pthread_mutex_lock(&workers->lock);
    const uint32_t worker = ++workers->last_worker;
    while (!workers->stopping) {
        take_items(workers, worker);
        if (!workers->stopping) {
            pthread_cond_wait(&workers->work_arrived, &workers->lock);
        }
    }
    pthread_mutex_unlock(&workers->lock);
    return NULL;
}

wr_workers *wr_workers_create(uint32_t threads, wr_item_job *job, void *context, wr_error *error)
{
    wr_workers *workers = calloc(1, sizeof *workers + threads * sizeof(pthread_t));
    if (workers == NULL) {
        wr_fail_memory(error);
        return NULL;
    }
    workers->job = job;
    workers->context = context;
    pthread_mutex_init(&workers->lock, NULL);
    pthread_cond_init(&workers->work_arrived, NULL);
    pthread_cond_init(&workers->work_done, NULL);
    for (; workers->started + 1 < threads; workers->started++) {
        if (pthread_create(&workers->threads[workers->started], NULL, serve, workers) != 0) {
            wr_workers_destroy(workers);
            wr_fail(error, WR_FAILED, "cannot start %u threads", threads);
            return NULL;
        }
    }
    return workers;
}

void wr_workers_destroy(wr_workers *workers)
{
    if (workers == NULL) {
        return;
    }
    pthread_mutex_lock(&workers->lock);
    workers->stopping = true;
    pthread_cond_broadcast(&workers->work_arrived);
    pthread_mutex_unlock(&workers->lock);
    for (uint32_t i = 0; i < workers->started; i++) {
        pthread_join(workers->threads[i], NULL);
    }
    pthread_cond_destroy(&workers->work_done);
    pthread_cond_destroy(&workers->work_arrived);
    pthread_mutex_destroy(&workers->lock);
    free(workers);
}

void wr_workers_run(wr_workers *workers, uint32_t items)
{
    pthread_mutex_lock(&workers->lock);
    workers->items = items;
    workers->taken = 0;
    workers->finished = 0;
    pthread_cond_broadcast(&workers->work_arrived);
    take_items(workers, 0);
    while (workers->finished < items) {
        pthread_cond_wait(&workers->work_done, &workers->lock);
    }
    pthread_mutex_unlock(&workers->lock);
}
