#include "analysis/papers/reproduction.h"

#include <stdlib.h>
#include <string.h>

#include "analysis/experiment.h"
#include "analysis/steady_state.h"
#include "util/text.h"

enum { QUICK_FACTOR = 100, CHANGE_BYTES = 1024, MOST_CHANGES = 32 };

typedef struct {
    wr_method method;
    double emergency_loss;
    char *text; /* of the scenario, by which equal ones are found */
    wr_outcome outcome;
} computation;

typedef struct {
    wr_job job;
    wr_reproduction *reproduction;
    WR_ARRAY(computation) computations;
    WR_ARRAY(size_t) uses; /* of them, by exhibit, then curve, then step */
} papers_job;

double wr_measure_tuned_value(const wr_outcome *outcome, const char *path)
{
    (void)path;
    return outcome->tuned_value;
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

static bool load(const wr_reproduction *reproduction, const wr_rebuilt *rebuilt, size_t curve,
                 size_t step, wr_scenario *scenario, wr_error *error)
{
    const wr_exhibit *exhibit = rebuilt->exhibit;
    char text[CHANGE_BYTES] = "";
    wr_text_append(text, sizeof text, "%s %s ", exhibit->changes, exhibit->curves[curve].changes);
    append_step(text, exhibit->x.changes, rebuilt->steps[step].text);
    for (size_t i = 0; i < reproduction->change_count; i++) {
        wr_text_append(text, sizeof text, " %s", reproduction->changes[i]);
    }
    const char *changes[MOST_CHANGES];
    wr_scenario_source source = {
        .path = rebuilt->paper->name, .text = rebuilt->paper->scenario, .changes = changes};
    char *rest = NULL;
    for (char *word = strtok_r(text, " ", &rest);
         word != NULL && source.change_count < MOST_CHANGES; word = strtok_r(NULL, " ", &rest)) {
        changes[source.change_count++] = word;
    }
    if (!wr_scenario_load(scenario, &source, error)) {
        return wr_fail_within(error, "%s", exhibit->name);
    }
    if (reproduction->is_quick && scenario->trials > 1) {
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
    wr_scenario_free(&done->outcome.scenario);
    free(done->text);
}

static bool plan_point(papers_job *self, const wr_rebuilt *rebuilt, size_t curve, size_t step,
                       wr_error *error)
{
    computation wanted = {.method = rebuilt->exhibit->curves[curve].method,
                          .emergency_loss = rebuilt->exhibit->emergency_loss};
    if (load(self->reproduction, rebuilt, curve, step, &wanted.outcome.scenario, error) &&
        (wanted.text = wr_scenario_text(&wanted.outcome.scenario)) == NULL) {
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
    wr_rebuilt rebuilt = {.paper = paper, .exhibit = exhibit};
    for (const char *at = exhibit->x.values; *at != '\0' && rebuilt.step_count < WR_MOST_STEPS;
         at += strspn(at, " ")) {
        const int length = (int)strcspn(at, " ");
        snprintf(rebuilt.steps[rebuilt.step_count++].text, sizeof(wr_step), "%.*s", length, at);
        at += length;
    }
    for (; exhibit->curves[rebuilt.curve_count].label != NULL; rebuilt.curve_count++) {
        for (size_t step = 0; step < rebuilt.step_count; step++) {
            if (!plan_point(self, &rebuilt, rebuilt.curve_count, step, error)) {
                return false;
            }
        }
    }
    return WR_PUSH(self->reproduction->rebuilt, rebuilt) || wr_fail_memory(error);
}

static bool compute(wr_job *job, const wr_task *task, wr_error *error)
{
    computation *wanted = &((papers_job *)job)->computations.items[task->number];
    wr_outcome *outcome = &wanted->outcome;
    if (wanted->method == WR_BY_FORMULA) {
        return true;
    }
    if (wanted->method == WR_BY_SIMULATION) {
        const wr_experiment experiment = {.scenario = &outcome->scenario,
                                          .supervision = {.jobs = 1, .parent = task}};
        return wr_experiment_run(&experiment, &outcome->summary, error);
    }
    wr_steady_state state = {0};
    const bool was_solved = wanted->method == WR_BY_CHAIN
                                ? wr_solve_scenario(&outcome->scenario, &state, error)
                                : wr_tune_scenario(&outcome->scenario, WR_GOAL_EMERGENCY_LOSS,
                                                   wanted->emergency_loss, &state, error);
    outcome->summary = state.summary;
    outcome->tuned_value = state.tuning.value;
    return was_solved;
}

static void fill_in(const papers_job *self)
{
    const size_t *use = self->uses.items;
    for (size_t i = 0; i < self->reproduction->rebuilt.count; i++) {
        wr_rebuilt *rebuilt = &self->reproduction->rebuilt.items[i];
        const double scale = strcmp(rebuilt->exhibit->unit, "%") == 0 ? 100 : 1;
        for (size_t c = 0; c < rebuilt->curve_count; c++) {
            const wr_curve *curve = &rebuilt->exhibit->curves[c];
            for (size_t step = 0; step < rebuilt->step_count; step++) {
                const wr_outcome *outcome = &self->computations.items[*use++].outcome;
                const bool is_figure = curve->measure == NULL;
                rebuilt->values[c][step] =
                    scale * (is_figure ? wr_summary_value(&outcome->summary, curve->path)
                                       : curve->measure(outcome, curve->path));
                rebuilt->ci95[c][step] =
                    is_figure ? scale * wr_summary_ci95(&outcome->summary, curve->path)
                              : (double)NAN;
            }
        }
    }
}

bool wr_reproduce(wr_reproduction *reproduction, const wr_supervision *supervision, wr_error *error)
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
    is_sound = is_sound && wr_crew_run(&self.job, supervision, error);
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
