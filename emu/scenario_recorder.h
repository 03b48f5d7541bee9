/* Gives the recorder, which knows nothing of scenarios or of the MAC, its plain parameters. */
#ifndef WR_EMU_SCENARIO_RECORDER_H
#define WR_EMU_SCENARIO_RECORDER_H

#include "recording/recorder.h"
#include "scenario/scenario.h"

/* Of a ci16 recording whose samples have met no converter. The peaks of about 1500 codes at once
 * fit, and the rounding is 62 dB below a fully loaded symbol. */
#define WR_EMULATED_FULL_SCALE_DB 36.0

/* The scenario supplies the numerology and the text of `config`. */
bool wr_scenario_recorder_open(wr_recorder *recorder, const char *name, const wr_scenario *scenario,
                               wr_recorder_config config, wr_error *error);

/* For an emulated trial: what its base station sends and receives, from the start of frame 0. */
bool wr_trial_recorder_open(wr_recorder *recorder, const char *name, const wr_scenario *scenario,
                            bool is_ci16, wr_error *error);

/* Adds that trial's next frame, annotated with the codes in `sent`. `downlink` may be NULL. */
bool wr_trial_recorder_add(wr_recorder *recorder, const wr_scenario *scenario,
                           const wr_sample *downlink, const wr_sample *uplink,
                           const wr_sent_uplink *sent, wr_error *error);

#endif
