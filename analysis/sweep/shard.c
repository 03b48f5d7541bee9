#include "analysis/sweep/shard.h"

#include <inttypes.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "util/array.h"
#include "util/staged_file.h"
#include "util/text.h"

enum { MOST_DIGITS = 9, MOST_NOTE_BYTES = 256, MOST_NOTED_SHARDS = 1 << 22 };

/* Returns what follows the digits, or NULL. */
static const char *take_count(const char *text, uint32_t *count)
{
    const size_t digits = strspn(text, "0123456789");
    *count = (uint32_t)strtoul(text, NULL, 10);
    return digits > 0 && digits <= MOST_DIGITS ? text + digits : NULL;
}

bool wr_shard_parse(const char *text, wr_shard *shard, wr_error *error)
{
    *shard = (wr_shard){0};
    const char *slash = take_count(text, &shard->index);
    const char *end = slash != NULL && *slash == '/' ? take_count(slash + 1, &shard->count) : NULL;
    if (end == NULL || *end != '\0' || shard->count == 0 || shard->index > shard->count) {
        return wr_fail(error, WR_BAD_INPUT, "--shard %s: expected I/N with I at most N, as in 2/8",
                       text);
    }
    shard->index %= shard->count;
    return true;
}

/* Leaves `count` as it is when the variable is not set. */
static bool read_count(const char *name, uint32_t *count, wr_error *error)
{
    const char *text = getenv(name);
    const char *end = text != NULL ? take_count(text, count) : "";
    return (end != NULL && *end == '\0') ||
           wr_fail(error, WR_BAD_INPUT, "%s=%s: expected a whole number; or give --shard I/N", name,
                   text);
}

void wr_shard_path(const char *path, wr_shard shard, char shard_path[PATH_MAX])
{
    const char *dot = strrchr(path, '.');
    const int stem =
        (int)(dot != NULL && strchr(dot, '/') == NULL ? (size_t)(dot - path) : strlen(path));
    snprintf(shard_path, PATH_MAX, "%.*s.%u-of-%u%s", stem, path, shard.index, shard.count,
             path + stem);
}

/* What Slurm says of this task, and of the sbatch command that it came from. */
typedef struct {
    uint32_t id;
    uint32_t last;
    wr_job_array array; /* right only if it is even */
} submission;

static bool read_submission(submission *now, wr_error *error)
{
    wr_job_array *array = &now->array;
    if (!read_count("SLURM_ARRAY_TASK_ID", &now->id, error) ||
        !read_count("SLURM_ARRAY_TASK_COUNT", &array->tasks, error) ||
        !read_count("SLURM_ARRAY_TASK_MIN", &array->first, error) ||
        !read_count("SLURM_ARRAY_TASK_STEP", &array->step, error)) {
        return false;
    }
    now->last = array->first + (array->tasks - 1) * array->step;
    return read_count("SLURM_ARRAY_TASK_MAX", &now->last, error);
}

static uint64_t last_task(wr_job_array array)
{
    return array.first + (uint64_t)(array.tasks - 1) * array.step;
}

static bool has_task(wr_job_array array, uint32_t id)
{
    return array.tasks > 0 && array.step > 0 && id >= array.first && id <= last_task(array) &&
           (id - array.first) % array.step == 0;
}

static bool parse_note(const char *text, wr_job_array *array)
{
    static const char *const LABELS[] = {"first=", " step=", " tasks=", " ranks="};
    uint32_t *const fields[] = {&array->first, &array->step, &array->tasks, &array->ranks};
    for (size_t i = 0; text != NULL && i < WR_COUNT_OF(LABELS); i++) {
        const size_t length = strlen(LABELS[i]);
        text = strncmp(text, LABELS[i], length) == 0 ? take_count(text + length, fields[i]) : NULL;
    }
    return text != NULL && strcmp(text, "\n") == 0 &&
           (uint64_t)array->tasks * array->ranks <= MOST_NOTED_SHARDS;
}

static bool has_shard_files(wr_job_array array, const char *path)
{
    bool exists = false;
    for (wr_shard shard = {.count = array.tasks * array.ranks};
         !exists && shard.index < shard.count; shard.index++) {
        char shard_path[PATH_MAX];
        wr_shard_path(path, shard, shard_path);
        exists = access(shard_path, F_OK) == 0;
    }
    return exists;
}

/* Gives no tasks if there is no note, or if its shards have all been deleted since. */
static bool read_note(const char *path, wr_job_array *array, wr_error *error)
{
    char note_path[PATH_MAX];
    snprintf(note_path, sizeof note_path, "%s" WR_ARRAY_NOTE_SUFFIX, path);
    if (access(note_path, F_OK) != 0) {
        return true;
    }
    char *text = wr_text_read(note_path, MOST_NOTE_BYTES, &(wr_error){0});
    const bool is_sound = text != NULL && parse_note(text, array);
    free(text);
    array->tasks = is_sound && has_shard_files(*array, path) ? array->tasks : 0;
    return is_sound || wr_fail(error, WR_BAD_INPUT,
                               "%s: cannot be read as the note of a Slurm array; move it away, and "
                               "submit the whole array",
                               note_path);
}

bool wr_shard_note_array(wr_shard shard, const char *path, wr_error *error)
{
    const wr_job_array array = shard.array;
    if (array.tasks == 0 || shard.is_rerun || shard.count > MOST_NOTED_SHARDS) {
        return true;
    }
    char note_path[PATH_MAX];
    snprintf(note_path, sizeof note_path, "%s" WR_ARRAY_NOTE_SUFFIX, path);
    wr_staged_file file;
    if (!wr_staged_open(&file, note_path, error)) {
        return false;
    }
    fprintf(file.out, "first=%u step=%u tasks=%u ranks=%u\n", array.first, array.step, array.tasks,
            array.ranks);
    const bool was_written = wr_staged_publish(&file, error);
    wr_staged_close(&file);
    return was_written;
}

static bool check_rerun(const submission *now, wr_job_array noted, const char *path,
                        wr_error *error)
{
    return (has_task(noted, now->id) && has_task(noted, now->array.first) &&
            has_task(noted, now->last) && now->array.ranks == noted.ranks) ||
           wr_fail(error, WR_BAD_INPUT,
                   "%s was begun by the Slurm array %u-%" PRIu64 ":%u with %u rank(s) a task, and "
                   "this is no part of it; submit tasks of that array, or delete "
                   "%s" WR_ARRAY_NOTE_SUFFIX " to divide the sweep anew",
                   path, noted.first, last_task(noted), noted.step, noted.ranks, path);
}

/* Fewer tasks than the noted array has are a rerun. So is whatever does not count from 0 or 1,
 * unless there is a file by which to tell that no array came before. */
static bool find_array(const submission *now, const char *path, wr_shard *shard, wr_error *error)
{
    const wr_job_array given = now->array;
    wr_job_array noted = {0};
    if (path != NULL && !read_note(path, &noted, error)) {
        return false;
    }
    const bool is_even = has_task(given, now->id) && now->last == last_task(given);
    const bool is_usual = given.first <= 1 && given.step == 1;
    const bool is_as_noted =
        given.first == noted.first && given.step == noted.step && given.tasks == noted.tasks;
    shard->is_rerun =
        noted.tasks > 0 && (given.tasks < noted.tasks || !is_even || !(is_usual || is_as_noted));
    shard->array = shard->is_rerun ? noted : given;
    if (shard->is_rerun) {
        return check_rerun(now, noted, path, error);
    }
    return (is_even && given.tasks > 1 && (is_usual || path != NULL)) ||
           wr_fail(error, WR_BAD_INPUT,
                   "Slurm task %u seems to be a rerun of part of an array, and %s; submit the "
                   "whole array as one even range, or give --shard I/N and a file of its own "
                   "(--shard 1/1 runs the whole sweep)",
                   now->id,
                   path != NULL ? "no shards of a whole one lie beside the output"
                                : "without -o FILE nothing tells how large that was");
}

static bool find_rank(wr_shard *rank, wr_error *error)
{
    /* Open MPI; MPICH and its kin; srun. A batch script has SLURM_PROCID and SLURM_NTASKS even
     * though it is one process, so only a step's size counts. */
    static const char *const LAUNCHERS[][2] = {
        {"OMPI_COMM_WORLD_RANK", "OMPI_COMM_WORLD_SIZE"},
        {"PMI_RANK", "PMI_SIZE"},
        {"SLURM_PROCID", "SLURM_STEP_NUM_TASKS"},
    };
    *rank = (wr_shard){.count = 1};
    for (size_t i = 0; i < WR_COUNT_OF(LAUNCHERS); i++) {
        const char *const *names = LAUNCHERS[i];
        if (getenv(names[0]) != NULL && getenv(names[1]) != NULL) {
            return read_count(names[0], &rank->index, error) &&
                   read_count(names[1], &rank->count, error) &&
                   (rank->index < rank->count ||
                    wr_fail(error, WR_BAD_INPUT, "expected %s below %s", names[0], names[1]));
        }
    }
    return true;
}

bool wr_shard_from_environment(wr_shard *shard, const char *path, wr_error *error)
{
    if (!find_rank(shard, error)) {
        return false;
    }
    shard->is_launched = shard->shares_output = shard->count > 1;
    if (getenv("SLURM_ARRAY_TASK_ID") == NULL) {
        return true;
    }
    submission now = {.array = {.step = 1, .ranks = shard->count}};
    if (!read_submission(&now, error) || !find_array(&now, path, shard, error)) {
        return false;
    }
    const wr_job_array array = shard->array;
    if ((uint64_t)array.tasks * array.ranks > UINT32_MAX) {
        return wr_fail(error, WR_BAD_INPUT, "the launcher names too many shards; give --shard I/N");
    }
    shard->index += (now.id - array.first) / array.step * array.ranks;
    shard->count = array.tasks * array.ranks;
    shard->is_launched = true;
    return true;
}
