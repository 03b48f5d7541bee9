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
