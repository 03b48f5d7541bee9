/* Cuts a recording into frames by their preambles, in constant memory. Until a preamble has come,
 * and so in a recording that has none, frames are counted off from the first sample. */
#ifndef WR_EMU_OFFLINE_FRAME_SPLITTER_H
#define WR_EMU_OFFLINE_FRAME_SPLITTER_H

#include "phy/ofdm/numerology.h"
#include "recording/reader.h"

typedef struct {
    int64_t index; /* from 0; a frame whose preamble was lost is skipped, but counts */
    bool has_number;
    uint32_t number;         /* from its DL-MAP */
    const wr_sample *uplink; /* to the end of the frame, without the carrier offset */
    size_t uplink_count;     /* less when the recording ends first */
    double late_samples;     /* by which the uplink really starts after uplink[0]: within 0.5 */
} wr_recorded_frame;

typedef struct wr_frame_splitter wr_frame_splitter;

/* The recording is read at the numerology's rate, and must outlive the splitter. */
wr_frame_splitter *wr_frame_splitter_create(wr_recording *recording,
                                            const wr_numerology *numerology, wr_error *error);
void wr_frame_splitter_destroy(wr_frame_splitter *splitter);

/* Valid until the next call. Past the end, `uplink_count` is 0. */
bool wr_frame_splitter_next(wr_frame_splitter *splitter, wr_recorded_frame *frame, wr_error *error);

#endif
