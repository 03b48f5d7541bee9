/* The ranging codes in a recording, frame by frame, in constant memory. */
#ifndef WR_ANALYSIS_LISTENER_H
#define WR_ANALYSIS_LISTENER_H

#include "emu/air/framer.h"
#include "emu/scenario/scenario.h"

typedef struct {
    bool is_past_end;
    wr_recorded_frame frame;
    wr_detections detections;
    const wr_ranging_search *searches; /* a detection's `opportunity` indexes these */
} wr_heard_frame;

typedef struct wr_listener wr_listener;

/* The scenario gives the layout. The recording must outlive the listener. */
wr_listener *wr_listener_create(wr_recording *recording, const wr_scenario *scenario,
                                uint32_t threads, wr_error *error);
void wr_listener_destroy(wr_listener *self);

/* Of a last frame that is cut short, the opportunities that are whole are searched. */
bool wr_listener_next(wr_listener *self, wr_heard_frame *heard, wr_error *error);

#endif
