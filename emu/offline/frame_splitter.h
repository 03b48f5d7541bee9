/* Cuts a recording into frames by their preambles, in constant memory. Until a preamble has come,
 * and so in a recording that has none, frames are counted off from the first sample. After a
 * break in the recording the preamble is searched for afresh, and no frame spans the break. */
#ifndef WR_EMU_OFFLINE_FRAME_SPLITTER_H
#define WR_EMU_OFFLINE_FRAME_SPLITTER_H

#include "emu/offline/air_layout.h"
#include "recording/reader.h"

typedef struct {
    int64_t index; /* from 0; a frame whose preamble was lost is skipped, but counts */
    bool has_preamble;
    bool is_start_unknown;        /* it was counted off across a break of unknown length */
    wr_frame_broadcast broadcast; /* with a preamble */
    const wr_sample *uplink;      /* as long as the numerology's, without the carrier offset */
    size_t uplink_count;          /* less when the recording or the frame ends first */
    double late_samples; /* by which the uplink really starts after uplink[0]: within 0.5 */
} wr_recorded_frame;

typedef struct wr_frame_splitter wr_frame_splitter;

/* The recording is read at the numerology's rate. `air` reads each downlink, and says where the
 * uplink starts. Both must outlive the splitter. */
wr_frame_splitter *wr_frame_splitter_create(wr_recording *recording,
                                            const wr_numerology *numerology, wr_air_layout *air,
                                            wr_error *error);
void wr_frame_splitter_destroy(wr_frame_splitter *splitter);

/* Valid until the next call. Past the end, `uplink` is NULL. */
bool wr_frame_splitter_next(wr_frame_splitter *splitter, wr_recorded_frame *frame, wr_error *error);

const wr_findings *wr_frame_splitter_findings(const wr_frame_splitter *splitter);

#endif
