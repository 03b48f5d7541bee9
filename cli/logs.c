#include "cli/logs.h"

#include <inttypes.h>
#include <stdlib.h>
#include <string.h>

#include "cli/terminal.h"

/* What the logs so far were of. */
typedef struct {
    char *setting; /* the first one's scenario, but for its seed and its number of trials */
    WR_ARRAY(uint64_t) seeds;
} pool;

static bool warn_if_ill_matched(pool *pooled, const char *path, const wr_scenario *scenario,
                                wr_error *error)
{
    wr_scenario unseeded = *scenario;
    unseeded.seed = unseeded.trials = 1;
    char *setting = wr_scenario_text(&unseeded);
    if (setting == NULL) {
        return wr_fail_memory(error);
    }
    if (pooled->setting != NULL && strcmp(pooled->setting, setting) != 0) {
        cli_say("warning: %s: its scenario differs from the first log's, and the two are pooled",
                path);
    } else {
        for (size_t i = 0; i < pooled->seeds.count; i++) {
            if (pooled->seeds.items[i] == scenario->seed) {
                cli_say("warning: %s: repeats the seed of an earlier log, so the intervals are too "
                        "narrow",
                        path);
                break;
            }
        }
    }
    if (pooled->setting == NULL) {
        pooled->setting = setting;
    } else {
        free(setting);
    }
    return WR_PUSH(pooled->seeds, scenario->seed) || wr_fail_memory(error);
}

static bool replay_one(pool *pooled, const char *path, wr_replay *replay, char **scenario_text,
                       wr_error *error)
{
    wr_log_reader *log = wr_log_reader_open(path, error);
    const bool was_read =
        log != NULL && warn_if_ill_matched(pooled, path, wr_log_reader_scenario(log), error) &&
        wr_replay_log(replay, log, error) &&
        (scenario_text == NULL ||
         (*scenario_text = wr_scenario_text(wr_log_reader_scenario(log))) != NULL ||
         wr_fail_memory(error));
    if (was_read && wr_log_reader_cut_line(log) != 0) {
        cli_say("warning: %s:%" PRIu64 ": the log is cut off here; what comes before is used", path,
                wr_log_reader_cut_line(log));
    }
    wr_log_reader_close(log);
    return was_read;
}

bool cli_replay_logs(const char *const *paths, size_t count, wr_replay *replay,
                     char **scenario_text, wr_error *error)
{
    pool pooled = {0};
    bool was_read = true;
    for (size_t i = 0; was_read && i < count; i++) {
        was_read = replay_one(&pooled, paths[i], replay, i == 0 ? scenario_text : NULL, error);
    }
    free(pooled.setting);
    free(pooled.seeds.items);
    return was_read;
}
