/* Runs the base station's ranging detector over a recording, frame by frame, in constant memory. */
#ifndef WR_EMU_OFFLINE_DETECTOR_H
#define WR_EMU_OFFLINE_DETECTOR_H

#include "emu/offline/search_plan.h"
#include "scenario/scenario.h"

typedef struct {
    const wr_scenario *scenario; /* the detector's settings, and any layout that the air lacks */
    bool ignores_maps;           /* take the whole layout from the scenario */
    uint32_t threads;
} wr_offline_config;

typedef struct {
    bool is_past_end;
    wr_recorded_frame frame;
    wr_detections detections;
    const wr_ranging_search *searches; /* a detection's `opportunity` indexes these */
} wr_heard_frame;

/* How the frames so far were searched. */
typedef struct {
    wr_bandwidth bandwidth;
    int64_t frames;             /* that the recording spans, lost ones included */
    int64_t searched;           /* the sum of the next three */
    int64_t by_own_layout;      /* by their own UL-MAP and UCD */
    int64_t by_nearby_layout;   /* by those of another frame */
    int64_t by_scenario;        /* for want of any UL-MAP, or of any UCD */
    int64_t with_preamble;      /* of those searched */
    int64_t with_number;        /* of those searched */
    int64_t with_unknown_start; /* not searched, since where their uplink starts was not known */
    uint32_t differing_parts;   /* wr_layout_part bits, in which the air contradicts the scenario */
    /* The layout of the last frame that had both from the air. */
    uint32_t perm_base;
    wr_code_group codes;
    size_t opportunities;
    double corrected_radius_m; /* the farthest that the base station has found a station to be */
} wr_layout_report;

typedef struct wr_offline_detector wr_offline_detector;

/* The recording must outlive the detector. */
wr_offline_detector *wr_offline_detector_create(wr_recording *recording,
                                                const wr_offline_config *config, wr_error *error);
void wr_offline_detector_destroy(wr_offline_detector *self);

/* Frames come in order. Of one that is cut short, the opportunities that are whole are searched. */
bool wr_offline_detector_next(wr_offline_detector *self, wr_heard_frame *heard, wr_error *error);

wr_layout_report wr_offline_detector_layout(const wr_offline_detector *self);

wr_findings wr_offline_detector_findings(const wr_offline_detector *self);

#endif
