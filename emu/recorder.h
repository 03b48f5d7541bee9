/* What the base station receives in one trial, as SigMF, with the codes that were really sent as
 * annotations. The recording starts at the first sample of frame 0 and has no gaps. */
#ifndef WR_EMU_RECORDER_H
#define WR_EMU_RECORDER_H

#include "emu/scenario/scenario.h"
#include "phy/radio/sigmf_writer.h"

#define WR_RECORDED_SCENARIO_FIELD "scenario"

typedef struct {
    const wr_scenario *scenario;
    wr_sigmf_writer *writer;
    int64_t frames; /* written so far */
} wr_recorder;

bool wr_recorder_open(wr_recorder *recorder, const char *base, const wr_scenario *scenario,
                      wr_error *error);
bool wr_recorder_close(wr_recorder *recorder, wr_error *error);

/* Adds the next frame: silence, then `samples` from the start of the uplink to the frame's end. */
bool wr_recorder_add_uplink(wr_recorder *recorder, const wr_sample *samples,
                            const wr_sent_uplink *sent, wr_error *error);

#endif
