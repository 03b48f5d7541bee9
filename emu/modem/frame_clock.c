#include "emu/modem/frame_clock.h"

#include <math.h>

#include "mac/codec/dl_map.h"

/* Frame numbers wrap after 23 hours. One that is at most this far from what the time says is taken
 * for a slip of the stream, and any other for a restart of the cell. The first number may be this
 * far before the wrap, since an emulated cell starts a few frames before frame 0. */
enum { MOST_SLIP_FRAMES = 16 };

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
        const int64_t expected = clock->frame + frames + clock->number_offset;
        const int64_t ahead =
            (int64_t)wr_frame_number(*number - expected + MOST_SLIP_FRAMES) - MOST_SLIP_FRAMES;
        if (clock->has_frame && ahead > MOST_SLIP_FRAMES) {
            frames = frames > 0 ? frames : 1;
            clock->restarts++;
            clock->number_offset = wr_frame_number(*number - (clock->frame + frames));
        } else {
            frames += ahead;
        }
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
