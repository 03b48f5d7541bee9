#include "analysis/papers/reproduction.h"

#include <stdlib.h>
#include <string.h>

#include "analysis/stats/exact_solution.h"
#include "analysis/stats/experiment.h"
#include "util/text.h"

enum { QUICK_FACTOR = 100, CHANGE_BYTES = 1024, MOST_CHANGES = 32 };

enum { REPLICATIONS = 5 };
static const double STUDENT_T = 2.7764; /* at 97.5%, with REPLICATIONS - 1 degrees of freedom */

typedef struct {
    wr_evaluation_method method;
    double emergency_loss;
    char *text; /* of the scenario, by which equal ones are found */
    wr_point_result result;
    wr_summary *replications; /* with WR_BY_REPLICATION, in place of the result's summary */
} computation;

typedef struct {
    wr_job job;
    wr_reproduction *reproduction;
    WR_ARRAY(computation) computations;
    WR_ARRAY(size_t) uses; /* of them, by exhibit, then curve, then step */
} papers_job;

double wr_measure_tuned_value(const wr_point_result *result, const char *path)
{
    (void)path;
    return result->tuned_value;
}

static void append_step(char *changes, const char *pattern, const char *value)
{
    for (; *pattern != '\0'; pattern++) {
        const int part = (int)strcspn(value, "/");
        wr_text_append(changes, CHANGE_BYTES, "%.*s", *pattern == '#' ? part : 1,
                       *pattern == '#' ? value : pattern);
        value += *pattern == '#' ? part + (value[part] == '/') : 0;
    }
}

static bool load(const wr_reproduction *reproduction, const wr_reproduced_exhibit *reproduced,
                 size_t curve, size_t step, wr_scenario *scenario, wr_error *error)
{
    const wr_exhibit *exhibit = reproduced->exhibit;
    char text[CHANGE_BYTES] = "";
    wr_text_append(text, sizeof text, "%s %s ", exhibit->changes, exhibit->curves[curve].changes);
    append_step(text, exhibit->x.changes, reproduced->steps[step].text);
    for (size_t i = 0; i < reproduction->change_count; i++) {
        wr_text_append(text, sizeof text, " %s", reproduction->changes[i]);
    }
    const char *changes[MOST_CHANGES];
    wr_scenario_source source = {
        .path = reproduced->paper->name, .text = reproduced->paper->scenario, .changes = changes};
    char *rest = NULL;
    for (char *word = strtok_r(text, " ", &rest);
         word != NULL && source.change_count < MOST_CHANGES; word = strtok_r(NULL, " ", &rest)) {
        changes[source.change_count++] = word;
    }
    if (!wr_scenario_load(scenario, &source, error)) {
        return wr_fail_within(error, "%s", exhibit->name);
    }
    if (exhibit->curves[curve].method == WR_BY_REPLICATION) {
        scenario->trials = reproduction->is_quick ? 1 : scenario->trials;
    } else if (reproduction->is_quick && scenario->trials > 1) {
        scenario->trials =
            scenario->trials > 2 * QUICK_FACTOR ? scenario->trials / QUICK_FACTOR : 2;
    } else if (reproduction->is_quick) {
        scenario->duration_s =
            scenario->warmup_s + (scenario->duration_s - scenario->warmup_s) / QUICK_FACTOR;
    }
    return true;
}

static void free_computation(computation *done)
{
    wr_scenario_free(&done->result.scenario);
    wr_summary_free(&done->result.summary);
    free(done->text);
    for (size_t i = 0; done->replications != NULL && i < REPLICATIONS; i++) {
        wr_summary_free(&done->replications[i]);
    }
    free(done->replications);
}

static bool plan_point(papers_job *self, const wr_reproduced_exhibit *reproduced, size_t curve,
                       size_t step, wr_error *error)
{
    computation wanted = {.method = reproduced->exhibit->curves[curve].method,
                          .emergency_loss = reproduced->exhibit->emergency_loss};
    if (load(self->reproduction, reproduced, curve, step, &wanted.result.scenario, error) &&
        (wanted.text = wr_scenario_text(&wanted.result.scenario)) == NULL) {
        wr_fail_memory(error);
    }
    if (wanted.text == NULL) {
        free_computation(&wanted);
        return false;
    }
    size_t index = 0;
    for (; index < self->computations.count; index++) {
        const computation *known = &self->computations.items[index];
        if (known->method == wanted.method && known->emergency_loss == wanted.emergency_loss &&
            strcmp(known->text, wanted.text) == 0) {
            break;
        }
    }
    if (index < self->computations.count || !WR_PUSH(self->computations, wanted)) {
        free_computation(&wanted);
    }
    return (!self->computations.failed && WR_PUSH(self->uses, index)) || wr_fail_memory(error);
}

static bool plan_exhibit(papers_job *self, const wr_paper *paper, const wr_exhibit *exhibit,
                         wr_error *error)
{
    wr_reproduced_exhibit reproduced = {.paper = paper, .exhibit = exhibit};
    for (const char *at = exhibit->x.values; *at != '\0' && reproduced.step_count < WR_MOST_STEPS;
         at += strspn(at, " ")) {
        const int length = (int)strcspn(at, " ");
        snprintf(reproduced.steps[reproduced.step_count++].text, sizeof(wr_x_value), "%.*s", length,
                 at);
        at += length;
    }
    for (; exhibit->curves[reproduced.curve_count].label != NULL; reproduced.curve_count++) {
        for (size_t step = 0; step < reproduced.step_count; step++) {
            if (!plan_point(self, &reproduced, reproduced.curve_count, step, error)) {
                return false;
            }
        }
    }
    return WR_PUSH(self->reproduction->reproduced, reproduced) || wr_fail_memory(error);
}

static bool simulate(const wr_scenario *scenario, const wr_task *task, wr_summary *summary,
                     wr_error *error)
{
    const wr_experiment experiment = {.scenario = scenario,
                                      .job_options = {.jobs = 1, .parent = task}};
    return wr_experiment_run(&experiment, summary, error);
}

static bool replicate(computation *wanted, const wr_task *task, wr_error *error)
{
    wanted->replications = calloc(REPLICATIONS, sizeof *wanted->replications);
    if (wanted->replications == NULL) {
        return wr_fail_memory(error);
    }
    wr_scenario reseeded = wanted->result.scenario;
    wr_rng seeds = wr_rng_seeded(reseeded.seed);
    for (size_t i = 0; i < REPLICATIONS; i++) {
        reseeded.seed = wr_rng_bits(&seeds);
        if (!simulate(&reseeded, task, &wanted->replications[i], error)) {
            return false;
        }
    }
    return true;
}

static bool compute(wr_job *job, const wr_task *task, wr_error *error)
{
    computation *wanted = &((papers_job *)job)->computations.items[task->number];
    wr_point_result *result = &wanted->result;
    if (wanted->method == WR_BY_FORMULA) {
        return true;
    }
    if (wanted->method == WR_BY_SIMULATION) {
        return simulate(&result->scenario, task, &result->summary, error);
    }
    if (wanted->method == WR_BY_REPLICATION) {
        return replicate(wanted, task, error);
    }
    wr_steady_state state = {0};
    const bool was_solved = wanted->method == WR_BY_CHAIN
                                ? wr_solve_scenario(&result->scenario, &state, error)
                                : wr_tune_scenario(&result->scenario, WR_GOAL_EMERGENCY_LOSS,
                                                   wanted->emergency_loss, &state, error);
    result->summary = state.summary;
    result->tuned_value = state.tuning.value;
    return was_solved;
}

typedef struct {
    double value;
    double ci95;
} estimate;

static estimate estimate_once(const wr_point_result *result, const wr_curve *curve)
{
    if (curve->measure != NULL) {
        return (estimate){curve->measure(result, curve->path), NAN};
    }
    return (estimate){wr_summary_value(&result->summary, curve->path),
                      wr_summary_ci95(&result->summary, curve->path)};
}

static estimate estimate_of(const computation *done, const wr_curve *curve)
{
    if (done->replications == NULL) {
        return estimate_once(&done->result, curve);
    }
    wr_point_result result = done->result;
    double sum = 0;
    double squares = 0;
    for (size_t i = 0; i < REPLICATIONS; i++) {
        result.summary = done->replications[i];
        const double value = estimate_once(&result, curve).value;
        sum += value;
        squares += value * value;
    }
    const double mean = sum / REPLICATIONS;
    const double variance = fmax(0, squares - sum * mean) / (REPLICATIONS - 1);
    return (estimate){mean, STUDENT_T * sqrt(variance / REPLICATIONS)};
}

static void fill_in(const papers_job *self)
{
    const size_t *use = self->uses.items;
    for (size_t i = 0; i < self->reproduction->reproduced.count; i++) {
        wr_reproduced_exhibit *reproduced = &self->reproduction->reproduced.items[i];
        const double scale = strcmp(reproduced->exhibit->unit, "%") == 0 ? 100 : 1;
        for (size_t c = 0; c < reproduced->curve_count; c++) {
            const wr_curve *curve = &reproduced->exhibit->curves[c];
            for (size_t step = 0; step < reproduced->step_count; step++) {
                const estimate found = estimate_of(&self->computations.items[*use++], curve);
                reproduced->values[c][step] = scale * found.value;
                reproduced->ci95[c][step] = scale * found.ci95;
            }
        }
    }
}

bool wr_reproduce(wr_reproduction *reproduction, const wr_job_options *job_options, wr_error *error)
{
    papers_job self = {.reproduction = reproduction};
    bool is_sound = true;
    for (size_t p = 0; p < reproduction->paper_count; p++) {
        const wr_paper *paper = reproduction->papers[p];
        for (size_t i = 0; is_sound && i < paper->exhibit_count; i++) {
            is_sound = plan_exhibit(&self, paper, &paper->exhibits[i], error);
        }
    }
    self.job = (wr_job){.tasks = self.computations.count, .run = compute, .is_unordered = true};
    is_sound = is_sound && wr_job_run(&self.job, job_options, error);
    if (is_sound && self.uses.count > 0) {
        fill_in(&self);
    }
    for (size_t i = 0; i < self.computations.count; i++) {
        free_computation(&self.computations.items[i]);
    }
    free(self.computations.items);
    free(self.uses.items);
    return is_sound;
}
