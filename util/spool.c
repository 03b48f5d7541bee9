#include "util/spool.h"

#include <stdlib.h>

#include "util/error.h"
#include "util/record_queue.h"
#include "util/thread_pool.h"

static const double IDLE_S = 0.02;

struct wr_spool {
    wr_parallel_for loop;
    wr_spool_sink *sink;
    const bool *may_wait;
    wr_record_queue *queue; /* the thread closes it when the sink fails */
    wr_thread_pool *thread;
    bool has_failed;
    wr_error failure;
};

static void drain(wr_parallel_for *loop, uint32_t worker, uint32_t item)
{
    (void)worker;
    (void)item;
    wr_spool *spool = (wr_spool *)loop;
    wr_spool_sink *sink = spool->sink;
    wr_set_thread_priority(sink->priority);
    for (bool is_last = false; !is_last && !spool->has_failed;) {
        const bool was_closed = wr_record_queue_is_closed(spool->queue);
        const void *record = wr_record_queue_peek(spool->queue, IDLE_S);
        is_last = record == NULL && was_closed;
        if (record != NULL) {
            spool->has_failed = !sink->write(sink, record, &spool->failure);
            wr_record_queue_release(spool->queue);
        } else if (sink->idle != NULL) {
            spool->has_failed = !sink->idle(sink, &spool->failure);
        }
    }
    wr_record_queue_close(spool->queue);
}

wr_spool *wr_spool_create(wr_spool_sink *sink, size_t capacity_bytes, const bool *may_wait,
                          wr_error *error)
{
    wr_spool *spool = malloc(sizeof *spool);
    wr_record_queue *queue = wr_record_queue_create(capacity_bytes);
    if (spool == NULL || queue == NULL) {
        wr_fail_memory(error);
    } else {
        *spool = (wr_spool){{drain}, sink, may_wait, .queue = queue};
        if ((spool->thread = wr_thread_start(&spool->loop, error)) != NULL) {
            return spool;
        }
    }
    wr_record_queue_destroy(queue);
    free(spool);
    return NULL;
}

bool wr_spool_close(wr_spool *spool, wr_error *error)
{
    if (spool == NULL) {
        return true;
    }
    wr_record_queue_close(spool->queue);
    wr_thread_join(spool->thread);
    const bool is_whole = !spool->has_failed;
    if (!is_whole) {
        *error = spool->failure;
    }
    wr_record_queue_destroy(spool->queue);
    free(spool);
    return is_whole;
}

void *wr_spool_reserve(wr_spool *spool, size_t bytes)
{
    return wr_record_queue_reserve(spool->queue, bytes,
                                   spool->may_wait != NULL && *spool->may_wait);
}

void wr_spool_commit(wr_spool *spool)
{
    wr_record_queue_commit(spool->queue);
}

bool wr_spool_check(wr_spool *spool, wr_error *error)
{
    if (!wr_record_queue_is_closed(spool->queue)) {
        return true;
    }
    *error = spool->failure;
    return false;
}
