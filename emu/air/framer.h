/* Cuts a recording into frames by their preambles, in constant memory. Until a preamble has come,
 * and so in a recording that has none, frames are counted off from the first sample. */
#ifndef WR_EMU_AIR_FRAMER_H
#define WR_EMU_AIR_FRAMER_H

#include "phy/numerology.h"
#include "phy/radio/recording.h"

typedef struct {
    int64_t index; /* from 0; a frame whose preamble was lost is skipped, but counts */
    bool has_number;
    uint32_t number;         /* from its DL-MAP */
    const wr_sample *uplink; /* to the end of the frame, without the carrier offset */
    size_t uplink_count;     /* less when the recording ends first */
    double late_samples;     /* by which the uplink really starts after uplink[0]: within 0.5 */
} wr_recorded_frame;

typedef struct wr_framer wr_framer;

/* The recording is read at the numerology's rate, and must outlive the framer. */
wr_framer *wr_framer_create(wr_recording *recording, const wr_numerology *numerology,
                            wr_error *error);
void wr_framer_destroy(wr_framer *framer);

/* Valid until the next call. Past the end, `uplink_count` is 0. */
bool wr_framer_next(wr_framer *framer, wr_recorded_frame *frame, wr_error *error);

#endif
