/* Frame synchronisation: cuts a stream of samples into a cell's frames. It finds the cell from
 * the samples alone, tracks its timing and CFO, and searches again whenever a preamble is not
 * where it should be. It is the downlink's front end too: it removes DC and tones, undoes swapped
 * I and Q, and follows sample slips. */
#ifndef WR_PHY_DOWNLINK_SYNCHRONISER_H
#define WR_PHY_DOWNLINK_SYNCHRONISER_H

#include "phy/downlink/fine_sync.h"
#include "phy/downlink/timing_tracker.h"
#include "phy/frontend/findings.h"
#include "phy/ofdm/span.h"
#include "wirange/error.h"

/* The base station's frame, as the receiver's own clock and oscillator see it. */
typedef struct {
    wr_instant start;
    double frame_samples;
    double offset_hz;
} wr_frame_timing;

typedef struct {
    const wr_preamble *preamble;
    wr_frame_timing timing;
    float level_db; /* of a data subcarrier */
    float snr_db;
    const wr_sample *samples; /* from `timing.start.sample` on: cleaned, but with their CFO */
} wr_synchronised_frame;

enum { WR_SYNC_LOOKAHEAD_SAMPLES = WR_FINE_SYNC_RANGE_SAMPLES + 1 };

typedef struct wr_synchroniser wr_synchroniser;

/* It delivers the first `kept_samples` of each frame, at least WR_FINE_SYNC_SYMBOLS symbols and at
 * most a whole frame, once it has WR_SYNC_LOOKAHEAD_SAMPLES more. */
wr_synchroniser *wr_synchroniser_create(const wr_numerology *numerology, uint32_t kept_samples,
                                        wr_error *error);
void wr_synchroniser_destroy(wr_synchroniser *sync);

/* Takes samples off the front of `input` until a frame is complete, which is valid until the next
 * call. NULL once `input` is empty. A gap in time costs only the frames whose samples it hits. */
const wr_synchronised_frame *wr_synchroniser_next(wr_synchroniser *sync, wr_span *input);

const wr_findings *wr_synchroniser_findings(const wr_synchroniser *sync);

#endif
