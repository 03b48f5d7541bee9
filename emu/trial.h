/* One trial of a scenario, as a source of events. */
#ifndef WR_EMU_TRIAL_H
#define WR_EMU_TRIAL_H

#include "emu/scenario_recorder.h"
#include "mac/codec/capture.h"
#include "mac/fsm.h"
#include "phy/frontend/findings.h"
#include "scenario/scenario.h"

typedef struct {
    wr_flaws bs;
    wr_flaws ms;
} wr_link_flaws;

/* What a trial writes besides its events. Each may be NULL. */
typedef struct {
    wr_recorder *recorder;
    wr_capture *capture;
    wr_fsm_observer *observer; /* of the state machines of both ends */
    wr_link_flaws *flaws; /* that the front ends of phy = full found; only trial 0 writes them */
} wr_trial_outputs;

typedef struct {
    const wr_scenario *scenario;
    uint32_t index;
    uint32_t threads; /* that the detector may use */
    wr_trial_outputs outputs;
} wr_trial_spec;

typedef struct wr_trial wr_trial;

/* Each kind of trial starts with this. */
struct wr_trial {
    wr_events events; /* of the last advance; WR_EVENT_TRIAL_END is the last of all */
    double time_s;    /* how far it has come */
    bool is_over;
    bool should_stop; /* set this to end it early, with events that are still consistent */

    bool (*run_some)(wr_trial *trial, wr_error *error);
    void (*destroy)(wr_trial *trial);
};

wr_trial *wr_trial_create(const wr_trial_spec *spec, wr_error *error);
void wr_trial_destroy(wr_trial *trial);

/* Runs for a short while, and replaces `events`. They come in order of frame to within twice the
 * cell's latency, and a code is sent before it is heard, and heard before it is answered. */
bool wr_trial_advance(wr_trial *trial, wr_error *error);

/* After a failure: ends the trial as interrupted, behind the events of its last advance. */
void wr_trial_abort(wr_trial *trial);

/* For the kinds of trial: stations and a base station over a medium, or calls alone. */
enum { WR_TRIAL_BATCH_EVENTS = 128 };
wr_trial *wr_loopback_create(const wr_trial_spec *spec, wr_error *error);
wr_trial *wr_call_trial_create(const wr_trial_spec *spec, wr_error *error);
void wr_trial_end(wr_trial *trial, int64_t time_us, bool interrupted);

#endif
