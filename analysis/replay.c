#include "analysis/replay.h"

#include <stdlib.h>

#include "util/error.h"

void wr_replay_free(wr_replay *replay)
{
    wr_totals_free(&replay->totals);
    free(replay->timeline.tallies.items);
}

static bool add_to_timeline(wr_replay *replay, wr_accumulator *over_time, const wr_event *event,
                            wr_error *error)
{
    if (!wr_accumulator_add(over_time, event, 1, error)) {
        return false;
    }
    if (event->kind == WR_EVENT_TRIAL_END) {
        const wr_slices *slices = &wr_accumulator_result(over_time)->slices;
        if (replay->timeline.slice_frames == 0) {
            replay->timeline.first_frame = slices->first_frame;
            replay->timeline.slice_frames = slices->slice_frames;
            replay->timeline.most_slices = slices->most_slices;
        }
        wr_slices_add(&replay->timeline, slices);
    }
    return !replay->timeline.tallies.failed || wr_fail_memory(error);
}

static bool feed(wr_replay *replay, wr_log_reader *log, wr_accumulator *whole,
                 wr_accumulator *over_time, wr_error *error)
{
    wr_event event;
    wr_log_result result;
    while ((result = wr_log_reader_next(log, &event, error)) == WR_LOG_EVENT) {
        if (!wr_accumulator_add(whole, &event, 1, error) ||
            (over_time != NULL && !add_to_timeline(replay, over_time, &event, error)) ||
            (event.kind == WR_EVENT_TRIAL_END &&
             !wr_totals_add(&replay->totals, wr_accumulator_result(whole), error))) {
            return wr_fail_in_log(error, log);
        }
        if (replay->observer != NULL) {
            replay->observer->see(replay->observer, &event);
        }
    }
    return result == WR_LOG_END;
}

bool wr_replay_log(wr_replay *replay, wr_log_reader *log, wr_error *error)
{
    const wr_scenario *scenario = wr_log_reader_scenario(log);
    const uint64_t trials_before = replay->totals.trials;
    wr_totals_expect(&replay->totals, scenario, WR_SAW_STATIONS | WR_SAW_BASE_STATION);
    wr_accumulator *over_time = NULL;
    wr_accumulator *whole =
        wr_accumulator_create(scenario, wr_slicing_for_intervals(scenario), error);
    const bool was_fed =
        whole != NULL &&
        (replay->timeline_slicing.slice_frames == 0 ||
         (over_time = wr_accumulator_create(scenario, replay->timeline_slicing, error)) != NULL) &&
        feed(replay, log, whole, over_time, error);
    wr_accumulator_destroy(over_time);
    wr_accumulator_destroy(whole);
    replay->totals.was_interrupted |= replay->totals.trials - trials_before < scenario->trials;
    return was_fed;
}
