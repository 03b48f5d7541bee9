#include "analysis/stats/experiment.h"

#include <math.h>
#include <stdlib.h>

#include "log/lines.h"
#include "scenario/arrivals.h"
#include "util/error.h"

/* The log holds the trials in order, so a trial keeps its lines until its turn comes, or waits. */
enum { WRITE_FROM_BYTES = 1 << 16, WAIT_FROM_BYTES = 32 << 20 };

typedef struct {
    wr_job job;
    const wr_experiment *experiment;
    double expected_s; /* the length of a trial, as far as the progress shown goes */
    wr_totals totals;
    wr_accumulator *accumulators[WR_MAX_JOBS];
} trials_job;

static double expected_length_s(const wr_scenario *scenario)
{
    double last_s = WR_FRAME_S;
    for (size_t i = 0; i < scenario->groups.count; i++) {
        last_s = fmax(last_s, wr_group_arrivals(&scenario->groups.items[i], INFINITY).end_s);
    }
    return isfinite(scenario->duration_s) ? scenario->duration_s : last_s;
}

static bool log_events(wr_log_writer *log, wr_log_lines *lines, const wr_trial *trial,
                       const wr_task *task, wr_error *error)
{
    if (!wr_log_lines_add(lines, &trial->events, error)) {
        return false;
    }
    const size_t bytes = lines->text.count;
    if (!trial->is_over && bytes < (wr_task_has_turn(task) ? WRITE_FROM_BYTES : WAIT_FROM_BYTES)) {
        return true;
    }
    lines->text.count = 0;
    return wr_task_await_turn(task) && wr_log_writer_put(log, lines->text.items, bytes, error);
}

static bool follow_trial(trials_job *self, wr_trial *trial, const wr_task *task, wr_error *error)
{
    const wr_experiment *experiment = self->experiment;
    wr_log_lines lines = {.trial = (uint32_t)task->number,
                          .lag_frames = 2 * (int64_t)experiment->scenario->cell.latency_frames};
    bool is_sound = true;
    while (is_sound && !trial->is_over) {
        is_sound = wr_trial_advance(trial, error) &&
                   wr_accumulator_add(self->accumulators[task->worker], trial->events.items,
                                      trial->events.count, error);
        if (!is_sound) {
            wr_trial_abort(trial);
        }
        if (experiment->log != NULL) {
            wr_error later; /* the first failure is the one to report */
            is_sound &= log_events(experiment->log, &lines, trial, task, is_sound ? error : &later);
        }
        trial->should_stop = !wr_task_report(task, fmin(trial->time_s / self->expected_s, 0.99));
    }
    wr_log_lines_free(&lines);
    return is_sound;
}

static bool run_trial(wr_job *job, const wr_task *task, wr_error *error)
{
    trials_job *self = (trials_job *)job;
    const wr_experiment *experiment = self->experiment;
    const wr_scenario *scenario = experiment->scenario;
    wr_accumulator **accumulator = &self->accumulators[task->worker];
    if (*accumulator == NULL &&
        (*accumulator =
             wr_accumulator_create(scenario, wr_slicing_for_intervals(scenario), error)) == NULL) {
        return false;
    }
    const uint32_t spare_threads = experiment->job_options.jobs / scenario->trials;
    const wr_trial_spec spec = {scenario, (uint32_t)task->number,
                                spare_threads > 1 ? spare_threads : 1, experiment->outputs};
    wr_trial *trial = wr_trial_create(&spec, error);
    const bool has_run = trial != NULL && follow_trial(self, trial, task, error);
    wr_trial_destroy(trial);
    if (!has_run && experiment->log != NULL) {
        wr_task_await_turn(task); /* a failure would cut off the lines of the trials before it */
    }
    return has_run && wr_task_await_turn(task) &&
           wr_totals_add(&self->totals, wr_accumulator_result(*accumulator), error) &&
           wr_totals_check(&self->totals, error);
}

bool wr_experiment_run(const wr_experiment *experiment, wr_summary *summary, wr_error *error)
{
    const wr_scenario *scenario = experiment->scenario;
    *summary = (wr_summary){0};
    trials_job *self = calloc(1, sizeof *self);
    if (self == NULL) {
        return wr_fail_memory(error);
    }
    self->job = (wr_job){.tasks = scenario->trials, .run = run_trial};
    self->experiment = experiment;
    self->expected_s = expected_length_s(scenario);
    wr_totals_expect(&self->totals, scenario, WR_SAW_STATIONS | WR_SAW_BASE_STATION);

    bool has_run = wr_job_run(&self->job, &experiment->job_options, error);
    self->totals.was_interrupted |= self->totals.trials < scenario->trials;
    has_run = has_run && wr_summarise(&self->totals, summary, error);

    for (size_t i = 0; i < WR_MAX_JOBS; i++) {
        wr_accumulator_destroy(self->accumulators[i]);
    }
    wr_totals_free(&self->totals);
    free(self);
    return has_run;
}
