#include "util/crew.h"

#include <pthread.h>
#include <stdlib.h>
#include <time.h>

#include "util/error.h"

enum { SHOW_EVERY_NS = 100 * 1000 * 1000, SECOND_NS = 1000 * 1000 * 1000, CACHE_LINE_BYTES = 64 };

typedef struct {
    wr_task task;
    pthread_t thread;
    _Atomic double progress;
    char apart[CACHE_LINE_BYTES];
} worker;

struct wr_crew {
    wr_job *job;
    const wr_supervision *supervision;
    pthread_mutex_t lock;
    pthread_cond_t turn_passed;
    pthread_cond_t worker_left;
    uint64_t started;
    _Atomic uint64_t turn;
    uint32_t working;
    atomic_bool has_failed;
    wr_error failure;
    worker workers[];
};

static bool should_stop(const wr_crew *crew)
{
    const wr_supervision *above = crew->supervision;
    return crew->has_failed || (above->stop != NULL && *above->stop) ||
           (above->parent != NULL && should_stop(above->parent->crew));
}

bool wr_task_report(const wr_task *task, double progress)
{
    atomic_store_explicit(&task->crew->workers[task->worker].progress, progress,
                          memory_order_relaxed);
    return !should_stop(task->crew);
}

bool wr_task_has_turn(const wr_task *task)
{
    return task->crew->turn == task->number;
}

bool wr_task_await_turn(const wr_task *task)
{
    wr_crew *crew = task->crew;
    pthread_mutex_lock(&crew->lock);
    while (!wr_task_has_turn(task) && !crew->has_failed) {
        pthread_cond_wait(&crew->turn_passed, &crew->lock);
    }
    pthread_mutex_unlock(&crew->lock);
    return !crew->has_failed;
}

static void *work(void *argument)
{
    worker *self = argument;
    wr_crew *crew = self->task.crew;
    pthread_mutex_lock(&crew->lock);
    while (crew->started < crew->job->tasks && !should_stop(crew)) {
        self->task.number = crew->started++;
        pthread_mutex_unlock(&crew->lock);
        wr_error error = {0};
        const bool succeeded = crew->job->run(crew->job, &self->task, &error) &&
                               (crew->job->is_unordered || wr_task_await_turn(&self->task));
        pthread_mutex_lock(&crew->lock);
        if (succeeded) {
            crew->turn++;
        } else if (!crew->has_failed) {
            crew->failure = error;
            crew->has_failed = true;
        }
        self->progress = 0;
        pthread_cond_broadcast(&crew->turn_passed);
    }
    crew->working--;
    pthread_cond_signal(&crew->worker_left);
    pthread_mutex_unlock(&crew->lock);
    return NULL;
}

static void show_progress(const wr_crew *crew, uint32_t workers)
{
    double done = (double)crew->turn;
    for (uint32_t i = 0; i < workers; i++) {
        done += crew->workers[i].progress;
    }
    if (crew->supervision->show != NULL) {
        crew->supervision->show(done / (double)crew->job->tasks);
    }
    if (crew->supervision->parent != NULL) {
        wr_task_report(crew->supervision->parent, done / (double)crew->job->tasks);
    }
}

/* With the lock held. */
static void watch(wr_crew *crew, uint32_t workers)
{
    while (crew->working > 0) {
        struct timespec until;
        clock_gettime(CLOCK_REALTIME, &until);
        until.tv_nsec += SHOW_EVERY_NS;
        until =
            (struct timespec){until.tv_sec + until.tv_nsec / SECOND_NS, until.tv_nsec % SECOND_NS};
        if (pthread_cond_timedwait(&crew->worker_left, &crew->lock, &until) != 0) {
            show_progress(crew, workers);
        }
    }
}

bool wr_crew_run(wr_job *job, const wr_supervision *supervision, wr_error *error)
{
    const uint32_t wanted =
        supervision->jobs < job->tasks ? supervision->jobs : (uint32_t)job->tasks;
    wr_crew *crew = calloc(1, sizeof *crew + wanted * sizeof(worker));
    if (crew == NULL) {
        return wr_fail_memory(error);
    }
    crew->job = job;
    crew->supervision = supervision;
    pthread_mutex_init(&crew->lock, NULL);
    pthread_cond_init(&crew->turn_passed, NULL);
    pthread_cond_init(&crew->worker_left, NULL);

    /* If the system gives fewer threads than were asked for, those do all the work. */
    uint32_t hired = 0;
    pthread_mutex_lock(&crew->lock);
    for (; hired < wanted; hired++, crew->working++) {
        crew->workers[hired].task = (wr_task){.crew = crew, .worker = hired};
        if (pthread_create(&crew->workers[hired].thread, NULL, work, &crew->workers[hired]) != 0) {
            break;
        }
    }
    watch(crew, hired);
    pthread_mutex_unlock(&crew->lock);
    for (uint32_t i = 0; i < hired; i++) {
        pthread_join(crew->workers[i].thread, NULL);
    }

    const bool succeeded = hired == 0 && wanted > 0
                               ? wr_fail(error, WR_FAILED, "cannot start a thread")
                               : !crew->has_failed;
    if (crew->has_failed) {
        *error = crew->failure;
    }
    pthread_cond_destroy(&crew->worker_left);
    pthread_cond_destroy(&crew->turn_passed);
    pthread_mutex_destroy(&crew->lock);
    free(crew);
    return succeeded;
}
