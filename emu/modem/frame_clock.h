/* A flywheel frame counter. It takes a frame's number from the DL-MAP where that decodes, and
 * otherwise from the time that has passed. */
#ifndef WR_EMU_MODEM_FRAME_CLOCK_H
#define WR_EMU_MODEM_FRAME_CLOCK_H

#include "phy/downlink/synchroniser.h"

/* Of the last frame that was counted. */
typedef struct {
    bool has_frame;
    int64_t frame;
    wr_frame_timing timing;
    /* The count goes on evenly when the cell's numbers start anew, and then differs from them. */
    uint32_t restarts;
    uint32_t number_offset; /* what the cell's numbers are ahead, modulo WR_FRAME_NUMBERS */
} wr_frame_clock;

wr_frame_timing wr_timing_after(wr_frame_timing timing, int64_t frames);

/* Counts the frames that start up to `time`, and at least one. */
void wr_frame_clock_coast(wr_frame_clock *clock, int64_t time);

/* Counts up to a frame that was found; `number` is its DL-MAP's, or NULL. False if that frame has
 * been counted already, as can happen once when the stream slips. */
bool wr_frame_clock_set(wr_frame_clock *clock, const wr_frame_timing *timing,
                        const uint32_t *number);

#endif
