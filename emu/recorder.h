/* What the base station sends and receives in one trial, as SigMF, with the codes that were really
 * sent as annotations. The recording starts at the first sample of frame 0 and has no gaps. */
#ifndef WR_EMU_RECORDER_H
#define WR_EMU_RECORDER_H

#include "emu/scenario/scenario.h"
#include "phy/radio/sigmf_writer.h"

#define WR_RECORDED_SCENARIO_FIELD "scenario"

/* Any recording of a cell: `header` is given the sample rate, and the scenario as a field. */
wr_sigmf_writer *wr_scenario_recording_open(const char *base, const wr_scenario *scenario,
                                            wr_sigmf_header header, wr_error *error);

typedef struct {
    const wr_scenario *scenario;
    wr_sigmf_writer *writer;
    int64_t frames; /* written so far */
} wr_recorder;

bool wr_recorder_open(wr_recorder *recorder, const char *base, const wr_scenario *scenario,
                      wr_error *error);
bool wr_recorder_close(wr_recorder *recorder, wr_error *error);

/* Adds the next frame: `downlink` up to the start of the uplink, or silence if it is NULL, and then
 * `uplink` to the frame's end. */
bool wr_recorder_add_frame(wr_recorder *recorder, const wr_sample *downlink,
                           const wr_sample *uplink, const wr_sent_uplink *sent, wr_error *error);

#endif
