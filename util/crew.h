/* Numbered tasks on several threads, whose results are taken up in the order of their numbers. So
 * nothing that comes out depends on how many threads there were. */
#ifndef WR_UTIL_CREW_H
#define WR_UTIL_CREW_H

#include <stdatomic.h>
#include <stdbool.h>
#include <stdint.h>

#include "wirange/error.h"

enum { WR_MAX_JOBS = 1024 };

typedef struct wr_crew wr_crew;
typedef struct wr_job wr_job;

/* A task as its thread sees it. */
typedef struct {
    wr_crew *crew;
    uint64_t number;
    uint32_t worker; /* below the number of jobs: an index for state that tasks reuse */
} wr_task;

/* How a caller steers and watches long work. */
typedef struct {
    uint32_t jobs;
    const atomic_bool *stop;       /* ends the work early once it is true; may be NULL */
    void (*show)(double progress); /* from the calling thread, now and then; 0 to 1; may be NULL */
    /* Whose work this is: it hears of the progress, and its stop counts. May be NULL. */
    const wr_task *parent;
} wr_supervision;

/* Each kind of job starts with this. */
struct wr_job {
    uint64_t tasks;
    bool (*run)(wr_job *job, const wr_task *task, wr_error *error);
    bool is_unordered; /* its tasks take no turns, so a short one never waits for a long one */
};

/* Fails as the first task that failed did. After a stop, no more tasks are started. */
bool wr_crew_run(wr_job *job, const wr_supervision *supervision, wr_error *error);

/* Waits until every task before this one has returned. False once any task has failed. */
bool wr_task_await_turn(const wr_task *task);
bool wr_task_has_turn(const wr_task *task);

/* Says how far the task has come, from 0 to 1. False when it should wind up. */
bool wr_task_report(const wr_task *task, double progress);

#endif
