#include "cli/common/logs.h"

#include <inttypes.h>
#include <stdlib.h>
#include <string.h>

#include "cli/common/terminal.h"
#include "util/output.h"
#include "util/rng.h"

/* The scenario and the seeds of the logs that have been pooled so far. */
typedef struct {
    char *setting; /* the first one's scenario, but for its seed and its number of trials */
    WR_ARRAY(uint64_t) seeds;
} pool;

static bool fail_mixed(const wr_log_header *header, wr_error *error)
{
    return wr_fail(
        error, WR_BAD_INPUT,
        "%s: a log of role %s does not go with the others; expected loopback logs, or bs "
        "logs, or the ms logs of one link with at most one bs log",
        header->path, wr_log_role_names[header->role]);
}

static bool join_pool(pool *pooled, const wr_log_header *header, wr_error *error)
{
    wr_scenario unseeded = header->scenario;
    unseeded.seed = unseeded.trials = 1;
    char *setting = wr_scenario_text(&unseeded);
    if (setting == NULL) {
        return wr_fail_memory(error);
    }
    /* On a radio, one seed gives a new trial each time. */
    const uint64_t draw =
        header->scenario.seed ^
        (header->started_unix_s > 0 ? wr_mix64((uint64_t)header->started_unix_s) : 0);
    bool repeats_seed = false;
    for (size_t i = 0; i < pooled->seeds.count; i++) {
        repeats_seed |= pooled->seeds.items[i] == draw;
    }
    if (pooled->setting != NULL && strcmp(pooled->setting, setting) != 0) {
        cli_say("warning: %s: its scenario differs from the first log's, and the two are pooled",
                header->path);
    } else if (repeats_seed) {
        cli_say("warning: %s: repeats the seed of an earlier log, so the intervals are too narrow",
                header->path);
    }
    if (pooled->setting == NULL) {
        pooled->setting = setting;
    } else {
        free(setting);
    }
    return WR_PUSH(pooled->seeds, draw) || wr_fail_memory(error);
}

static bool check_link(wr_log_reader *const *logs, size_t count, wr_error *error)
{
    size_t base_stations = 0;
    for (size_t i = 0; count > 1 && i < count; i++) {
        const wr_log_header *header = wr_log_reader_header(logs[i]);
        base_stations += header->role == WR_LOG_BS;
        if (header->role == WR_LOG_LOOPBACK || base_stations > 1) {
            return fail_mixed(header, error);
        }
        for (size_t before = 0; before < i; before++) {
            if (wr_is_same_file(header->path, wr_log_reader_header(logs[before])->path)) {
                return wr_fail(error, WR_BAD_INPUT,
                               "%s: is named twice, so its stations would collide with themselves",
                               header->path);
            }
        }
    }
    return true;
}

static void warn_if_cut(const wr_log_reader *log, uint64_t trials)
{
    const wr_log_header *header = wr_log_reader_header(log);
    if (wr_log_reader_cut_line(log) != 0) {
        cli_say("warning: %s:%" PRIu64 ": the log is cut off here; what comes before is used",
                header->path, wr_log_reader_cut_line(log));
    } else if (header->role == WR_LOG_LOOPBACK && trials < header->scenario.trials) {
        cli_say("warning: %s: the log is cut off after %" PRIu64 " of its %u trials", header->path,
                trials, header->scenario.trials);
    }
}

/* Stations cannot learn the rule from the air, so each end takes it from its own scenario. */
static void warn_if_rules_differ(wr_log_reader *const *logs, size_t count)
{
    const wr_log_header *unheard = NULL;
    bool searches_periodic = true;
    for (size_t i = 0; i < count; i++) {
        const wr_log_header *header = wr_log_reader_header(logs[i]);
        const bool is_periodic = header->scenario.ranging.follow_up == WR_FOLLOW_UP_PERIODIC;
        searches_periodic &= header->role != WR_LOG_BS || is_periodic;
        unheard = header->role == WR_LOG_MS && is_periodic ? header : unheard;
    }
    if (unheard != NULL && !searches_periodic) {
        cli_say("warning: %s: ranging.follow_up is periodic, and initial at the base station, "
                "which therefore missed the follow-up codes",
                unheard->path);
    }
}

bool cli_replay_joined(wr_log_reader *const *logs, size_t count, wr_replay *replay, wr_error *error)
{
    const uint64_t trials_before = replay->totals.trials;
    if (!check_link(logs, count, error) || !wr_replay_logs(replay, logs, count, error)) {
        return false;
    }
    for (size_t i = 0; i < count; i++) {
        warn_if_cut(logs[i], replay->totals.trials - trials_before);
    }
    warn_if_rules_differ(logs, count);
    if (replay->stray != NULL) {
        cli_say("warning: %s: hardly any code that it sent was heard; are these logs of one run?",
                wr_log_reader_header(replay->stray)->path);
    }
    return true;
}

static bool pool_and_close(pool *pooled, wr_log_reader **log, wr_replay *replay, wr_error *error)
{
    const bool was_read = join_pool(pooled, wr_log_reader_header(*log), error) &&
                          cli_replay_joined(log, 1, replay, error);
    wr_log_reader_close(*log);
    *log = NULL;
    return was_read;
}

/* Loopback logs are read as they are opened, so that there may be any number of them. */
static bool read_all(const char *const *paths, size_t count, wr_log_reader **logs, pool *pooled,
                     wr_replay *replay, wr_error *error)
{
    size_t held = 0;
    bool has_stations = false;
    for (size_t i = 0; i < count; i++) {
        if ((logs[held] = wr_log_reader_open(paths[i], error)) == NULL) {
            return false;
        }
        const wr_log_header *header = wr_log_reader_header(logs[held]);
        const bool is_loopback = header->role == WR_LOG_LOOPBACK;
        if (held != (is_loopback ? 0 : i)) {
            return fail_mixed(header, error);
        }
        has_stations |= header->role == WR_LOG_MS;
        held += !is_loopback;
        if (is_loopback && !pool_and_close(pooled, logs, replay, error)) {
            return false;
        }
    }
    for (size_t i = 0; !has_stations && i < held; i++) {
        if (!pool_and_close(pooled, &logs[i], replay, error)) {
            return false;
        }
    }
    return !has_stations || cli_replay_joined(logs, held, replay, error);
}

bool cli_replay_logs(const char *const *paths, size_t count, wr_replay *replay, wr_error *error)
{
    wr_log_reader **logs = calloc(count, sizeof(wr_log_reader *));
    if (logs == NULL) {
        return wr_fail_memory(error);
    }
    pool pooled = {0};
    const bool was_read = read_all(paths, count, logs, &pooled, replay, error);
    for (size_t i = 0; i < count; i++) {
        wr_log_reader_close(logs[i]);
    }
    free(logs);
    free(pooled.setting);
    free(pooled.seeds.items);
    return was_read;
}
