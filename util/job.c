#include "util/job.h"

#include <pthread.h>
#include <stdlib.h>

#include "util/aligned.h"
#include "util/error.h"
#include "util/thread_pool.h"

enum { PROGRESS_PERIOD_MS = 100 };

typedef struct {
    _Atomic double progress;           /* of its current task */
    char padding[WR_CACHE_LINE_BYTES]; /* against false sharing */
} worker_state;

struct wr_job_state {
    wr_parallel_for loop;
    wr_job *job;
    const wr_job_options *job_options;
    pthread_mutex_t lock;
    pthread_cond_t turn_passed;
    uint64_t started;
    _Atomic uint64_t turn; /* the number of tasks that have succeeded */
    atomic_bool has_failed;
    wr_error failure;
    worker_state workers[];
};

static bool should_stop(const wr_job_state *state)
{
    const wr_job_options *options = state->job_options;
    return state->has_failed || (options->stop != NULL && *options->stop) ||
           (options->parent != NULL && should_stop(options->parent->state));
}

bool wr_task_report(const wr_task *task, double progress)
{
    atomic_store_explicit(&task->state->workers[task->worker].progress, progress,
                          memory_order_relaxed);
    return !should_stop(task->state);
}

bool wr_task_has_turn(const wr_task *task)
{
    return task->state->turn == task->number;
}

bool wr_task_await_turn(const wr_task *task)
{
    wr_job_state *state = task->state;
    pthread_mutex_lock(&state->lock);
    while (!wr_task_has_turn(task) && !state->has_failed) {
        pthread_cond_wait(&state->turn_passed, &state->lock);
    }
    pthread_mutex_unlock(&state->lock);
    return !state->has_failed;
}

/* One item of the pool's loop runs tasks until none is left. A task is numbered and the stop is
 * checked under one lock, so no task waits for the turn of one that was skipped. */
static void run_tasks(wr_parallel_for *loop, uint32_t worker, uint32_t item)
{
    (void)item;
    wr_job_state *state = (wr_job_state *)loop;
    pthread_mutex_lock(&state->lock);
    while (state->started < state->job->tasks && !should_stop(state)) {
        const wr_task task = {.state = state, .number = state->started++, .worker = worker};
        pthread_mutex_unlock(&state->lock);
        wr_error error = {0};
        const bool succeeded = state->job->run(state->job, &task, &error) &&
                               (state->job->is_unordered || wr_task_await_turn(&task));
        pthread_mutex_lock(&state->lock);
        if (succeeded) {
            state->turn++;
        } else if (!state->has_failed) {
            state->failure = error;
            state->has_failed = true;
        }
        state->workers[worker].progress = 0;
        pthread_cond_broadcast(&state->turn_passed);
    }
    pthread_mutex_unlock(&state->lock);
}

static void show_progress(wr_job_state *state, uint32_t workers)
{
    pthread_mutex_lock(&state->lock);
    double done = (double)state->turn;
    for (uint32_t i = 0; i < workers; i++) {
        done += state->workers[i].progress;
    }
    if (state->job_options->show != NULL) {
        state->job_options->show(done / (double)state->job->tasks);
    }
    if (state->job_options->parent != NULL) {
        wr_task_report(state->job_options->parent, done / (double)state->job->tasks);
    }
    pthread_mutex_unlock(&state->lock);
}

/* The calling thread runs no task, so that it is free to show progress. */
static bool run_on_pool(wr_job_state *state, wr_thread_pool *pool, wr_error *error)
{
    const uint32_t workers = wr_thread_pool_size(pool);
    pthread_mutex_init(&state->lock, NULL);
    pthread_cond_init(&state->turn_passed, NULL);
    wr_thread_pool_start(pool, &state->loop, workers);
    while (!wr_thread_pool_wait(pool, PROGRESS_PERIOD_MS)) {
        show_progress(state, workers);
    }
    pthread_cond_destroy(&state->turn_passed);
    pthread_mutex_destroy(&state->lock);
    if (state->has_failed) {
        *error = state->failure;
    }
    return !state->has_failed;
}

bool wr_job_run(wr_job *job, const wr_job_options *job_options, wr_error *error)
{
    const uint32_t wanted =
        job_options->jobs < job->tasks ? job_options->jobs : (uint32_t)job->tasks;
    wr_job_state *state = calloc(1, sizeof *state + wanted * sizeof(worker_state));
    wr_thread_pool *pool = state != NULL ? wr_thread_pool_create(wanted) : NULL;
    if (pool == NULL) {
        free(state);
        return wr_fail_memory(error);
    }
    state->loop.run = run_tasks;
    state->job = job;
    state->job_options = job_options;
    /* If the system gives fewer threads than were asked for, those do all the work. */
    const bool succeeded = wr_thread_pool_size(pool) == 0 && wanted > 0
                               ? wr_fail(error, WR_FAILED, "cannot start a thread")
                               : run_on_pool(state, pool, error);
    wr_thread_pool_destroy(pool);
    free(state);
    return succeeded;
}
