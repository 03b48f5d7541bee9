#include "analysis/stats/replay.h"

#include <stdlib.h>

#include "log/join.h"
#include "util/error.h"

void wr_replay_free(wr_replay *replay)
{
    wr_totals_free(&replay->totals);
    wr_outcomes_free(&replay->timeline_outcomes);
    free(replay->timeline.tallies.items);
    free(replay->scenario_text);
}

static bool add_to_timeline(wr_replay *replay, wr_accumulator *over_time, const wr_event *event,
                            wr_error *error)
{
    if (!wr_accumulator_add(over_time, event, 1, error)) {
        return false;
    }
    if (event->kind == WR_EVENT_TRIAL_END) {
        const wr_trial_result *result = wr_accumulator_result(over_time);
        const wr_slices *slices = &result->slices;
        if (replay->timeline.slice_frames == 0) {
            replay->timeline.first_frame = slices->first_frame;
            replay->timeline.slice_frames = slices->slice_frames;
            replay->timeline.most_slices = slices->most_slices;
        }
        wr_slices_add(&replay->timeline, slices);
        if (!wr_outcomes_add(&replay->timeline_outcomes, result->groups, result->group_count, 0)) {
            return wr_fail_memory(error);
        }
    }
    return !replay->timeline.tallies.failed || wr_fail_memory(error);
}

static bool feed(wr_replay *replay, wr_log_join *join, wr_accumulator *whole,
                 wr_accumulator *over_time, wr_error *error)
{
    wr_event event;
    wr_log_result result;
    while ((result = wr_log_join_next(join, &event, error)) == WR_LOG_EVENT) {
        if (!wr_accumulator_add(whole, &event, 1, error) ||
            (over_time != NULL && !add_to_timeline(replay, over_time, &event, error)) ||
            (event.kind == WR_EVENT_TRIAL_END &&
             !wr_totals_add(&replay->totals, wr_accumulator_result(whole), error))) {
            return wr_fail_in_log(error, wr_log_join_source(join));
        }
        if (replay->observer != NULL) {
            replay->observer->observe_event(replay->observer, &event);
        }
    }
    return result == WR_LOG_END;
}

static bool replay_join(wr_replay *replay, wr_log_join *join, wr_slicing batches, wr_error *error)
{
    const wr_scenario *scenario = wr_log_join_scenario(join);
    wr_accumulator *over_time = NULL;
    if (replay->timeline_slicing.slice_frames > 0) {
        if ((over_time = wr_accumulator_create(scenario, replay->timeline_slicing, error)) ==
            NULL) {
            return false;
        }
        wr_accumulator_map_to(over_time, replay->map);
    }
    wr_accumulator *whole = wr_accumulator_create(scenario, batches, error);
    const bool was_fed = whole != NULL && feed(replay, join, whole, over_time, error);
    wr_accumulator_destroy(over_time);
    wr_accumulator_destroy(whole);
    return was_fed;
}

static uint32_t ends_seen(wr_log_reader *const *logs, size_t count)
{
    uint32_t ends = 0;
    for (size_t i = 0; i < count; i++) {
        const wr_log_role role = wr_log_reader_header(logs[i])->role;
        ends |= (role != WR_LOG_BS ? WR_SAW_STATIONS : 0U) |
                (role != WR_LOG_MS ? WR_SAW_BASE_STATION : 0U);
    }
    return ends;
}

bool wr_replay_logs(wr_replay *replay, wr_log_reader *const *logs, size_t count, wr_error *error)
{
    wr_log_join *join = wr_log_join_create(logs, count, error);
    if (join == NULL) {
        return false;
    }
    const wr_log_header *header = wr_log_reader_header(wr_log_join_reference(join));
    const wr_scenario *scenario = &header->scenario;
    const uint64_t trials_due =
        replay->totals.trials + (header->role == WR_LOG_LOOPBACK ? scenario->trials : 1);
    wr_totals_expect(&replay->totals, wr_log_join_scenario(join), ends_seen(logs, count));
    if (replay->map != NULL) {
        replay->map->takes_estimates = (replay->totals.seen & WR_SAW_BASE_STATION_ALONE) != 0;
    }
    if (replay->scenario_text == NULL) {
        replay->scenario_text = wr_scenario_text(scenario);
    }
    const bool was_fed = (replay->scenario_text != NULL || wr_fail_memory(error)) &&
                         replay_join(replay, join, wr_slicing_for_intervals(scenario), error);
    replay->totals.was_interrupted |= replay->totals.trials < trials_due;
    replay->stray = wr_log_join_unheard(join);
    wr_log_join_destroy(join);
    return was_fed;
}
