#include "analysis/sweep/sweep.h"

#include <inttypes.h>
#include <pthread.h>
#include <string.h>

#include "analysis/stats/experiment.h"
#include "analysis/stats/render.h"
#include "util/memory_text.h"
#include "util/text.h"

typedef struct {
    wr_job job;
    const wr_sweep *sweep;
    wr_sweep_table *table;
    wr_row_sink *sink;
    uint32_t jobs_per_point;
    pthread_mutex_t lock;
    WR_ARRAY(size_t) missing;
} points_job;

bool wr_sweep_load(const wr_sweep *sweep, size_t point, wr_scenario *scenario, wr_error *error)
{
    WR_ARRAY(const char *) changes = {0};
    for (size_t i = 0; i < sweep->base.change_count; i++) {
        WR_PUSH(changes, sweep->base.changes[i]);
    }
    for (size_t axis = 0; axis < sweep->grid.axis_count; axis++) {
        const wr_level *level = wr_grid_level(&sweep->grid, axis, point);
        for (size_t i = 0; i < level->changes.count; i++) {
            WR_PUSH(changes, level->changes.items[i]);
        }
    }
    wr_scenario_source source = sweep->base;
    source.changes = changes.items;
    source.change_count = changes.count;
    *scenario = (wr_scenario){0};
    const bool loaded =
        changes.failed ? wr_fail_memory(error) : wr_scenario_load(scenario, &source, error);
    free(changes.items);
    return loaded;
}

static bool fail_at_point(wr_error *error, const wr_grid *grid, size_t point)
{
    char where[WR_ERROR_MESSAGE_BYTES / 3] = "";
    for (size_t axis = 0; axis < grid->axis_count; axis++) {
        wr_text_append(where, sizeof where, "%s%s=%s", axis > 0 ? ", " : "", grid->axes[axis].name,
                       wr_grid_level(grid, axis, point)->label);
    }
    return grid->axis_count > 0 && wr_fail_within(error, "at %s", where);
}

/* FNV-1a. */
static uint64_t digest(uint64_t hash, const char *text)
{
    do {
        hash = (hash ^ (unsigned char)*text) * UINT64_C(0x100000001B3);
    } while (*text++ != '\0');
    return hash;
}

/* A scenario only names its traces, and a trace can change under the same name. */
static bool digest_traces(const wr_scenario *scenario, uint64_t *hash, wr_error *error)
{
    bool is_sound = true;
    for (size_t i = 0; is_sound && i < scenario->groups.count; i++) {
        const char *path = scenario->groups.items[i].trace_path;
        char *text = path != NULL ? wr_text_read(path, SIZE_MAX / 8, error) : NULL;
        is_sound = path == NULL || text != NULL;
        *hash = text != NULL ? digest(*hash, text) : *hash;
        free(text);
    }
    return is_sound;
}

/* A case may add a group, so the columns are those of every point's groups. */
static bool gather_groups(const wr_scenario *scenario, wr_group_names *names, wr_error *error)
{
    for (size_t i = 0; i < scenario->groups.count; i++) {
        const wr_name *name = &scenario->groups.items[i].name;
        const bool is_in_place = i < names->count && strcmp(names->items[i].text, name->text) == 0;
        if (!is_in_place && !wr_group_names_add(names, name)) {
            return wr_fail_memory(error);
        }
    }
    return true;
}

static bool plan_point(const wr_sweep *sweep, size_t point, uint64_t *hash, wr_group_names *groups,
                       wr_error *error)
{
    wr_scenario scenario;
    char *text = NULL;
    const bool is_sound = wr_sweep_load(sweep, point, &scenario, error) &&
                          digest_traces(&scenario, hash, error) &&
                          gather_groups(&scenario, groups, error) &&
                          ((text = wr_scenario_text(&scenario)) != NULL || wr_fail_memory(error));
    *hash = text != NULL ? digest(*hash, text) : *hash;
    for (size_t axis = 0; axis < sweep->grid.axis_count; axis++) {
        *hash = digest(*hash, wr_grid_level(&sweep->grid, axis, point)->label);
    }
    free(text);
    wr_scenario_free(&scenario);
    return is_sound || fail_at_point(error, &sweep->grid, point);
}

static bool is_taken(const char *column)
{
    static const char *const OWN[] = {"sweep", "point", "points", "scenario"};
    bool taken = wr_is_summary_column(column);
    for (size_t i = 0; i < WR_COUNT_OF(OWN); i++) {
        taken |= strcmp(OWN[i], column) == 0;
    }
    return taken;
}

static char *header_of(const wr_grid *grid, const wr_group_names *groups, wr_error *error)
{
    wr_memory_text header;
    if (!wr_memory_text_open(&header, error)) {
        return NULL;
    }
    for (size_t axis = 0; axis < grid->axis_count; axis++) {
        fputs(is_taken(grid->axes[axis].name) ? "vary." : "", header.out);
        wr_render_csv_text(header.out, grid->axes[axis].name);
        fputc(',', header.out);
    }
    wr_render_csv_header(header.out, NULL, groups);
    fputs("," WR_SWEEP_LAST_COLUMNS, header.out);
    return wr_memory_text_close(&header, error);
}

bool wr_sweep_plan(const wr_sweep *sweep, wr_sweep_table *table, wr_error *error)
{
    uint64_t hash = digest(UINT64_C(0xCBF29CE484222325), WR_VERSION);
    for (size_t point = 0; point < wr_grid_points(&sweep->grid); point++) {
        if (!plan_point(sweep, point, &hash, &table->groups, error)) {
            return false;
        }
    }
    /* The letter keeps a spreadsheet from reading it as a number. */
    snprintf(table->id, sizeof table->id, "s%015" PRIx64, hash >> 4);
    return (table->header = header_of(&sweep->grid, &table->groups, error)) != NULL &&
           (strlen(table->header) <= WR_MAX_LINE_BYTES ||
            wr_fail(
                error, WR_BAD_INPUT,
                "the columns of %zu groups of stations would take more than %d MiB to name; expected fewer groups, or shorter names",
                table->groups.count, WR_MAX_LINE_BYTES >> 20)) &&
           wr_sweep_table_size(table, wr_grid_points(&sweep->grid), error);
}

/* A scenario means the same on one line, and tools that work by lines then work on the CSV. */
static void join_lines(char *text)
{
    char *out = text;
    while (*text != '\0') {
        const size_t gap = *text == '\n' ? strspn(text, "\n ") : 0;
        *out = (char)(gap > 0 ? ' ' : *text);
        text += gap > 0 ? gap : 1;
        out += gap == 0 || *text != '\0';
    }
    *out = '\0';
}

static char *row_of(const points_job *self, size_t point, const wr_scenario *scenario,
                    const wr_summary *summary, wr_error *error)
{
    wr_memory_text row;
    char *text = wr_scenario_text(scenario);
    if (text == NULL || !wr_memory_text_open(&row, error)) {
        free(text);
        wr_fail_memory(error);
        return NULL;
    }
    for (size_t axis = 0; axis < self->sweep->grid.axis_count; axis++) {
        wr_render_csv_text(row.out, wr_grid_level(&self->sweep->grid, axis, point)->label);
        fputc(',', row.out);
    }
    wr_render_csv_values(row.out, summary, &self->table->groups);
    fprintf(row.out, ",%s,%zu,%zu,", self->table->id, point, self->table->points);
    join_lines(text);
    wr_render_csv_text(row.out, text);
    free(text);
    return wr_memory_text_close(&row, error);
}

static bool keep_row(points_job *self, size_t point, char *row, wr_error *error)
{
    pthread_mutex_lock(&self->lock);
    self->table->rows[point] = row;
    self->table->row_count++;
    const bool was_taken = self->sink->take(self->sink, self->table, point, error);
    pthread_mutex_unlock(&self->lock);
    return was_taken;
}

static bool run_point(wr_job *job, const wr_task *task, wr_error *error)
{
    points_job *self = (points_job *)job;
    const size_t point = self->missing.items[task->number];
    wr_scenario scenario;
    wr_summary summary = {0};
    const wr_experiment experiment = {
        .scenario = &scenario, .job_options = {.jobs = self->jobs_per_point, .parent = task}};
    bool has_run = (wr_sweep_load(self->sweep, point, &scenario, error) &&
                    wr_experiment_run(&experiment, &summary, error)) ||
                   fail_at_point(error, &self->sweep->grid, point);
    if (has_run && !summary.was_interrupted) {
        char *row = row_of(self, point, &scenario, &summary, error);
        has_run = row != NULL && keep_row(self, point, row, error);
    }
    wr_summary_free(&summary);
    wr_scenario_free(&scenario);
    return has_run;
}

bool wr_sweep_run(const wr_sweep *sweep, wr_sweep_table *table, wr_shard shard,
                  const wr_job_options *job_options, wr_row_sink *sink, wr_error *error)
{
    points_job self = {
        .sweep = sweep, .table = table, .sink = sink, .lock = PTHREAD_MUTEX_INITIALIZER};
    for (size_t point = 0; point < table->points; point++) {
        if (wr_shard_holds(shard, point) && table->rows[point] == NULL) {
            WR_PUSH(self.missing, point);
        }
    }
    const uint32_t tasks = (uint32_t)self.missing.count;
    self.job = (wr_job){.tasks = tasks, .run = run_point, .is_unordered = true};
    self.jobs_per_point = tasks > 0 ? (job_options->jobs + tasks - 1) / tasks : 1;
    const bool has_run =
        self.missing.failed ? wr_fail_memory(error) : wr_job_run(&self.job, job_options, error);
    free(self.missing.items);
    return has_run;
}
