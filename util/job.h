/* Numbered tasks on a thread pool, with progress reports and cancellation. Tasks take turns to
 * commit their results in the order of their numbers, so no output depends on the number of
 * threads. */
#ifndef WR_UTIL_JOB_H
#define WR_UTIL_JOB_H

#include <stdatomic.h>
#include <stdbool.h>
#include <stdint.h>

#include "wirange/error.h"

enum { WR_MAX_JOBS = 1024 };

typedef struct wr_job_state wr_job_state;
typedef struct wr_job wr_job;

/* A task as its thread sees it. */
typedef struct {
    wr_job_state *state;
    uint64_t number;
    uint32_t worker; /* below the number of jobs: an index for state that tasks reuse */
} wr_task;

/* How a caller limits, cancels and monitors a job. */
typedef struct {
    uint32_t jobs;
    const atomic_bool *stop;       /* ends the work early once it is true; may be NULL */
    void (*show)(double progress); /* from the calling thread, now and then; 0 to 1; may be NULL */
    /* The task that runs this job, or NULL. It is given the progress, and its stop applies. */
    const wr_task *parent;
} wr_job_options;

/* Make this the first member of the struct that holds a job's data. */
struct wr_job {
    uint64_t tasks;
    bool (*run)(wr_job *job, const wr_task *task, wr_error *error);
    bool is_unordered; /* its tasks take no turns, so a short one never waits for a long one */
};

/* Fails as the first task that failed did. After a stop, no more tasks are started. */
bool wr_job_run(wr_job *job, const wr_job_options *job_options, wr_error *error);

/* Waits until every task before this one has returned. False once any task has failed. */
bool wr_task_await_turn(const wr_task *task);
bool wr_task_has_turn(const wr_task *task);

/* Reports the task's progress, from 0 to 1. False when the task should stop early. */
bool wr_task_report(const wr_task *task, double progress);

#endif
