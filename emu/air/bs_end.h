/* The base station's end of the air interface: a downlink becomes samples, and samples become what
 * was heard of an uplink. Its clock counts samples from the start of frame 0. */
#ifndef WR_EMU_AIR_BS_END_H
#define WR_EMU_AIR_BS_END_H

#include "bs/base_station.h"
#include "emu/scenario/scenario.h"
#include "mac/codec/capture.h"
#include "phy/downlink/modulator.h"

typedef struct wr_bs_end wr_bs_end;

/* `bs` says which codes to look for. `capture` may be NULL. Both must outlive the end. */
wr_bs_end *wr_bs_end_create(const wr_scenario *scenario, const wr_bs *bs, uint32_t threads,
                            wr_capture *capture, wr_error *error);
void wr_bs_end_destroy(wr_bs_end *end);

/* `samples` run from the preamble to the last symbol in use, and are valid until the next call.
 * None is larger than WR_DOWNLINK_PEAK. Frames come in order, and any may be left out. */
bool wr_bs_end_transmit(wr_bs_end *end, const wr_downlink *downlink, wr_span *samples,
                        wr_error *error);

/* Where the uplink of a frame lies on the clock. The span has no samples. */
wr_span wr_uplink_window(const wr_numerology *numerology, int64_t frame);

/* Replaces `heard`. What `samples` lack of that window counts as silence, and a subcarrier of power
 * 1 is at the level that stations are steered to. The grants are those of the downlink that was
 * transmitted `latency` frames before, which is remembered for 16 frames. */
bool wr_bs_end_receive(wr_bs_end *end, int64_t frame, wr_span samples, wr_heard_uplink *heard,
                       wr_error *error);

/* Before the capture is closed: writes what was held back to keep it in order of time. */
bool wr_bs_end_flush(wr_bs_end *end, wr_error *error);

#endif
