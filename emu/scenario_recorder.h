/* Gives the recorder, which knows nothing of scenarios or of the MAC, its plain parameters. */
#ifndef WR_EMU_SCENARIO_RECORDER_H
#define WR_EMU_SCENARIO_RECORDER_H

#include "recording/recorder.h"
#include "scenario/scenario.h"

/* The scenario supplies the numerology and the text of `config`. */
bool wr_scenario_recorder_open(wr_recorder *recorder, const char *name, const wr_scenario *scenario,
                               wr_recorder_config config, wr_error *error);

/* For an emulated trial: what its base station sends and receives, from the start of frame 0. */
bool wr_trial_recorder_open(wr_recorder *recorder, const char *name, const wr_scenario *scenario,
                            wr_error *error);

/* Adds that trial's next frame, annotated with the codes in `sent`. `downlink` may be NULL. */
bool wr_trial_recorder_add(wr_recorder *recorder, const wr_scenario *scenario,
                           const wr_sample *downlink, const wr_sample *uplink,
                           const wr_sent_uplink *sent, wr_error *error);

#endif
