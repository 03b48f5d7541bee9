#include "emu/modem/frame_clock.h"

#include <math.h>

#include "mac/codec/dl_map.h"

/* Frame numbers wrap after 23 hours. One that is at most this far behind is taken for an earlier
 * frame, and not for one after the wrap. That holds for the first number too, since an emulated
 * cell starts a few frames before frame 0. */
enum { MOST_BEHIND_FRAMES = 16 };

wr_frame_timing wr_timing_after(wr_frame_timing timing, int64_t frames)
{
    timing.start = wr_instant_after(timing.start, (double)frames * timing.frame_samples);
    return timing;
}

static double frames_until(const wr_frame_clock *clock, int64_t time)
{
    return (double)(time - clock->timing.start.sample) / clock->timing.frame_samples;
}

void wr_frame_clock_coast(wr_frame_clock *clock, int64_t time)
{
    const int64_t frames = (int64_t)fmax(1, frames_until(clock, time));
    clock->timing = wr_timing_after(clock->timing, frames);
    clock->frame += clock->has_frame ? frames : 0;
}

bool wr_frame_clock_set(wr_frame_clock *clock, const wr_frame_timing *timing,
                        const uint32_t *number)
{
    int64_t frames = clock->has_frame ? llrint(frames_until(clock, timing->start.sample)) : 0;
    if (number != NULL) {
        frames = (int64_t)wr_frame_number(*number - clock->frame + MOST_BEHIND_FRAMES) -
                 MOST_BEHIND_FRAMES;
    }
    if (clock->has_frame && frames <= 0) {
        clock->timing = wr_timing_after(*timing, -frames);
        return false;
    }
    clock->has_frame |= number != NULL;
    clock->frame += frames;
    clock->timing = *timing;
    return true;
}
