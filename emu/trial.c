/* What every kind of trial shares: creating, advancing and ending it. */
#include "emu/trial.h"

#include <stdlib.h>

#include "util/error.h"

wr_trial *wr_trial_create(const wr_trial_spec *spec, wr_error *error)
{
    return spec->scenario->phy == WR_PHY_NONE ? wr_call_trial_create(spec, error)
                                              : wr_loopback_create(spec, error);
}

void wr_trial_destroy(wr_trial *trial)
{
    if (trial != NULL) {
        free(trial->events.items);
        trial->destroy(trial);
    }
}

bool wr_trial_advance(wr_trial *trial, wr_error *error)
{
    trial->events.count = 0;
    return trial->run_some(trial, error) && (!trial->events.failed || wr_fail_memory(error));
}

void wr_trial_end(wr_trial *trial, int64_t time_us, bool interrupted)
{
    const int64_t frames = (time_us + WR_FRAME_US - 1) / WR_FRAME_US;
    WR_PUSH(trial->events, (wr_event){WR_EVENT_TRIAL_END, frames, .end = {time_us, interrupted}});
    trial->is_over = true;
}

void wr_trial_abort(wr_trial *trial)
{
    wr_events *events = &trial->events;
    if (events->count > 0 && events->items[events->count - 1].kind == WR_EVENT_TRIAL_END) {
        events->items[events->count - 1].end.interrupted = true;
        return;
    }
    /* An advance that fails may not have brought the time up to date. */
    int64_t frame = wr_microseconds(trial->time_s) / WR_FRAME_US;
    for (size_t i = 0; i < events->count; i++) {
        frame = events->items[i].frame > frame ? events->items[i].frame : frame;
    }
    wr_trial_end(trial, (frame + 1) * WR_FRAME_US, true);
}
