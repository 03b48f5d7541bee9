/* A ring in which each record is contiguous. One that does not fit before the end starts again at
 * the front, behind a header of size 0. */
#include "util/record_queue.h"

#include <math.h>
#include <pthread.h>
#include <stdalign.h>
#include <stdlib.h>
#include <time.h>

typedef struct {
    alignas(max_align_t) size_t cells; /* with this header */
} cell;

struct wr_record_queue {
    size_t capacity;
    size_t reserved_at; /* only the writer uses these two */
    size_t reserved_cells;

    pthread_mutex_t lock; /* guards the fields below */
    pthread_cond_t has_changed;
    size_t oldest;
    size_t next;
    size_t records;
    bool is_closed;
    cell cells[];
};

wr_record_queue *wr_record_queue_create(size_t capacity_bytes)
{
    const size_t capacity = capacity_bytes / sizeof(cell);
    wr_record_queue *queue = calloc(1, sizeof *queue + (capacity + 1) * sizeof(cell));
    if (queue == NULL) {
        return NULL;
    }
    queue->capacity = capacity;
    /* A thread of real-time priority must not wait for one that is not given the processor. */
    pthread_mutexattr_t inheriting;
    pthread_mutexattr_init(&inheriting);
    pthread_mutexattr_setprotocol(&inheriting, PTHREAD_PRIO_INHERIT);
    if (pthread_mutex_init(&queue->lock, &inheriting) != 0) {
        pthread_mutex_init(&queue->lock, NULL);
    }
    pthread_mutexattr_destroy(&inheriting);
    pthread_condattr_t monotonic;
    pthread_condattr_init(&monotonic);
    pthread_condattr_setclock(&monotonic, CLOCK_MONOTONIC);
    pthread_cond_init(&queue->has_changed, &monotonic);
    pthread_condattr_destroy(&monotonic);
    return queue;
}

void wr_record_queue_destroy(wr_record_queue *queue)
{
    if (queue != NULL) {
        pthread_cond_destroy(&queue->has_changed);
        pthread_mutex_destroy(&queue->lock);
        free(queue);
    }
}

/* An empty queue starts at the front again, where its memory is still in the cache. */
static bool find_room(wr_record_queue *queue, size_t cells)
{
    if (queue->records == 0) {
        queue->oldest = queue->next = 0;
    }
    const bool has_wrapped = queue->records > 0 && queue->next <= queue->oldest;
    const bool fits_here = cells <= (has_wrapped ? queue->oldest : queue->capacity) - queue->next;
    queue->reserved_at = fits_here ? queue->next : 0;
    queue->reserved_cells = cells;
    return fits_here || (!has_wrapped && cells <= queue->oldest);
}

void *wr_record_queue_reserve(wr_record_queue *queue, size_t bytes, bool may_wait)
{
    const size_t cells = 1 + (bytes + sizeof(cell) - 1) / sizeof(cell);
    pthread_mutex_lock(&queue->lock);
    bool has_room = find_room(queue, cells);
    while (!has_room && may_wait && queue->records > 0 && !queue->is_closed) {
        pthread_cond_wait(&queue->has_changed, &queue->lock);
        has_room = find_room(queue, cells);
    }
    has_room &= !queue->is_closed;
    pthread_mutex_unlock(&queue->lock);
    return has_room ? &queue->cells[queue->reserved_at + 1] : NULL;
}

static void unlock_changed(wr_record_queue *queue)
{
    pthread_mutex_unlock(&queue->lock);
    pthread_cond_broadcast(&queue->has_changed);
}

void wr_record_queue_commit(wr_record_queue *queue)
{
    pthread_mutex_lock(&queue->lock);
    if (queue->reserved_at != queue->next) {
        queue->cells[queue->next].cells = 0;
    }
    queue->cells[queue->reserved_at].cells = queue->reserved_cells;
    queue->next = queue->reserved_at + queue->reserved_cells;
    queue->records++;
    unlock_changed(queue);
}

const void *wr_record_queue_peek(wr_record_queue *queue, double timeout_s)
{
    struct timespec now;
    clock_gettime(CLOCK_MONOTONIC, &now);
    const double later_s = 1e-9 * (double)now.tv_nsec + timeout_s;
    const struct timespec until = {now.tv_sec + (time_t)later_s, (long)(1e9 * fmod(later_s, 1))};
    pthread_mutex_lock(&queue->lock);
    while (queue->records == 0 && !queue->is_closed &&
           pthread_cond_timedwait(&queue->has_changed, &queue->lock, &until) == 0) {
    }
    const cell *record = NULL;
    if (queue->records > 0) {
        queue->oldest = queue->cells[queue->oldest].cells > 0 ? queue->oldest : 0;
        record = &queue->cells[queue->oldest + 1];
    }
    pthread_mutex_unlock(&queue->lock);
    return record;
}

void wr_record_queue_release(wr_record_queue *queue)
{
    pthread_mutex_lock(&queue->lock);
    queue->oldest += queue->cells[queue->oldest].cells;
    queue->records--;
    unlock_changed(queue);
}

void wr_record_queue_close(wr_record_queue *queue)
{
    pthread_mutex_lock(&queue->lock);
    queue->is_closed = true;
    unlock_changed(queue);
}

bool wr_record_queue_is_closed(wr_record_queue *queue)
{
    pthread_mutex_lock(&queue->lock);
    const bool is_closed = queue->is_closed;
    pthread_mutex_unlock(&queue->lock);
    return is_closed;
}
