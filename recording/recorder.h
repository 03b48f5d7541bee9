/* Records a cell's samples as SigMF, with the scenario in the metadata. A recording has no gaps, so
 * a sample's index is its time. An emulation adds whole frames, and a radio adds what it receives.
 */
#ifndef WR_RECORDING_RECORDER_H
#define WR_RECORDING_RECORDER_H

#include "phy/ofdm/span.h"
#include "phy/ranging/opportunity.h"
#include "recording/sigmf_writer.h"
#include "util/spool.h"

typedef struct {
    const wr_numerology *numerology;
    const char *scenario_text;
    const char *description;
    double centre_hz; /* 0 for none */
    bool is_ci16;
    double full_scale_db; /* with ci16 */
} wr_recorder_config;

/* Zeroed, it may be closed. */
typedef struct {
    wr_spool_sink sink;
    wr_spool *spool;          /* or NULL */
    uint64_t dropped_samples; /* for the caller to read and reset */
    const wr_numerology *numerology;
    wr_sigmf_writer *writer;
    int64_t frames;    /* added so far */
    int64_t next_time; /* at which the next span is due; negative before the start is known */
    wr_sigmf_fit fit;  /* once it is closed */
} wr_recorder;

/* Replaces any recording of that name, which is the base or either file. */
bool wr_recorder_open(wr_recorder *recorder, const char *name, const wr_recorder_config *config,
                      wr_error *error);
bool wr_recorder_close(wr_recorder *recorder, wr_error *error);

/* The ground truth of one ranging code, which becomes an annotation. */
typedef struct {
    wr_ranging_place place;
    uint8_t code;
    uint32_t station;
    double delay_samples;
    double power_db;
    double frequency_hz;
} wr_code_annotation;

typedef struct {
    const wr_sample *downlink;       /* up to the start of the uplink; NULL for silence */
    const wr_sample *uplink;         /* from there to the end of the frame */
    const wr_code_annotation *codes; /* in any order */
    size_t code_count;
} wr_annotated_frame;

/* Adds the next frame. The first is frame 0. */
bool wr_recorder_add_frame(wr_recorder *recorder, const wr_annotated_frame *frame, wr_error *error);

/* Sets the time of the first sample. Without this, the recording starts with the first span. */
void wr_recorder_start_at(wr_recorder *recorder, int64_t time);

/* From now on a thread writes the spans. Unless the caller may wait, those for which its queue has
 * no room are left out. */
bool wr_recorder_spool(wr_recorder *recorder, const bool *may_wait, wr_error *error);

/* Spans come in order of time. Samples that are missing before one are written as silence. */
bool wr_recorder_add_span(wr_recorder *recorder, wr_span span, wr_error *error);

#endif
