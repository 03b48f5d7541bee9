/* Runs the base station's ranging detector over a recording, frame by frame, in constant memory. */
#ifndef WR_EMU_OFFLINE_DETECTOR_H
#define WR_EMU_OFFLINE_DETECTOR_H

#include "emu/offline/frame_splitter.h"
#include "scenario/scenario.h"

typedef struct {
    bool is_past_end;
    wr_recorded_frame frame;
    wr_detections detections;
    const wr_ranging_search *searches; /* a detection's `opportunity` indexes these */
} wr_heard_frame;

typedef struct wr_offline_detector wr_offline_detector;

/* The scenario gives the layout. The recording must outlive the detector. */
wr_offline_detector *wr_offline_detector_create(wr_recording *recording,
                                                const wr_scenario *scenario, uint32_t threads,
                                                wr_error *error);
void wr_offline_detector_destroy(wr_offline_detector *self);

/* Of a last frame that is cut short, the opportunities that are whole are searched. */
bool wr_offline_detector_next(wr_offline_detector *self, wr_heard_frame *heard, wr_error *error);

#endif
