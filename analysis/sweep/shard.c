#include "analysis/sweep/shard.h"

#include <stdlib.h>
#include <string.h>

#include "util/array.h"
#include "util/error.h"

enum { MOST_DIGITS = 9 };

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

static bool find_array_task(wr_shard *task, wr_error *error)
{
    uint32_t id = 0;
    uint32_t first = 0;
    uint32_t step = 1;
    *task = (wr_shard){.count = getenv("SLURM_ARRAY_TASK_ID") == NULL};
    if (task->count == 1) {
        return true;
    }
    if (!read_count("SLURM_ARRAY_TASK_ID", &id, error) ||
        !read_count("SLURM_ARRAY_TASK_COUNT", &task->count, error) ||
        !read_count("SLURM_ARRAY_TASK_MIN", &first, error) ||
        !read_count("SLURM_ARRAY_TASK_STEP", &step, error)) {
        return false;
    }
    const uint32_t even_last = first + (task->count - 1) * step;
    uint32_t last = even_last;
    if (!read_count("SLURM_ARRAY_TASK_MAX", &last, error)) {
        return false;
    }
    if (task->count == 0 || step == 0 || last != even_last || id < first || id > last) {
        return wr_fail(error, WR_BAD_INPUT,
                       "this Slurm array is not one even range of known size; give --shard I/N");
    }
    task->index = (id - first) / step;
    return true;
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

bool wr_shard_from_environment(wr_shard *shard, wr_error *error)
{
    wr_shard task;
    wr_shard rank;
    if (!find_array_task(&task, error) || !find_rank(&rank, error)) {
        return false;
    }
    if ((uint64_t)task.count * rank.count > UINT32_MAX) {
        return wr_fail(error, WR_BAD_INPUT, "the launcher names too many shards; give --shard I/N");
    }
    *shard = (wr_shard){task.index * rank.count + rank.index, task.count * rank.count,
                        task.count > 1 || rank.count > 1, rank.count > 1};
    return true;
}
